// Compares the built packages' public API with the listing in docs/api, or with --update rewrites the listing.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ROOT } from "@foldwise/checks/workspace";
import { publicEntries } from "../entries.js";
import { listCommands } from "./commands.js";
import { listDeclarations } from "./declarations.js";
import { listPlugins } from "./plugins.js";

const LISTING = join(ROOT, "docs/api");

async function writeListing(folder: string): Promise<void> {
  const write = (name: string, title: string, ...sections: string[]): void =>
    writeFileSync(
      join(folder, `${name}.txt`),
      `${[`// ${title}`, ...sections.filter(Boolean)].join("\n\n")}\n`,
    );
  const entries = publicEntries();
  const declarations = listDeclarations(new Map(entries.map(({ specifier, types }) => [specifier, types])));
  for (const entry of entries) {
    const { specifier } = entry;
    const plugins = await listPlugins(entry);
    const name = specifier.replace("@foldwise/", "").replaceAll("/", ".");
    write(name, specifier, declarations.get(specifier) ?? "", plugins && `// Plugins:\n\n${plugins}`);
  }
  write("cli", "@foldwise/cli", await listCommands());
}

function compare(folder: string): boolean {
  if (!existsSync(LISTING)) return false;
  const { status, error } = spawnSync("git", ["--no-pager", "diff", "--no-index", LISTING, folder], {
    stdio: "inherit",
  });
  if (error) throw error;
  return status === 0;
}

const { values: flags } = parseArgs({ options: { update: { type: "boolean" } } });
const current = mkdtempSync(join(tmpdir(), "foldwise-api-"));
try {
  await writeListing(current);
  if (flags.update) {
    rmSync(LISTING, { recursive: true, force: true });
    cpSync(current, LISTING, { recursive: true });
    console.log("docs/api is rewritten.");
  } else if (compare(current)) console.log("The public API is as listed.");
  else {
    console.error(
      "The public API differs from docs/api. If that breaks no promise, run: pnpm check:api --update",
    );
    process.exitCode = 1;
  }
} finally {
  rmSync(current, { recursive: true });
}
