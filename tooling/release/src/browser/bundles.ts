import { isBuiltin } from "node:module";
import { join } from "node:path";
import { ROOT } from "@foldwise/checks/workspace";
import { build, createLogger, type InlineConfig } from "vite";
import { publicEntries } from "../entries.js";
import { refuse } from "../run.js";

const FOR_NODE = /^@foldwise\/linalg-blas$|\/node$/;

/** Builds with Vite, and refuses any warning. */
export async function buildQuietly(config: InlineConfig): Promise<void> {
  const warnings: string[] = [];
  const note = (message: string): void => void warnings.push(message);
  await build({
    ...config,
    logLevel: "warn",
    customLogger: { ...createLogger("error"), warn: note, warnOnce: note },
  });
  refuse(warnings);
}

/** Bundles every entry point that is not for Node, with all its exports. */
export async function checkBundles(): Promise<string> {
  const entries = publicEntries().filter(({ specifier }) => !FOR_NODE.test(specifier));
  await buildQuietly({
    configFile: false,
    root: join(ROOT, "tooling/release"),
    plugins: [
      {
        name: "refuse-node",
        enforce: "pre",
        resolveId(id: string, importer: string | undefined): void {
          if (isBuiltin(id)) this.error(`${importer} imports ${id}.`);
        },
      },
    ],
    build: {
      write: false,
      rolldownOptions: {
        input: entries.map(({ script }) => script),
        preserveEntrySignatures: "exports-only",
      },
    },
  });
  return `${entries.length} entry points`;
}
