import { readFileSync } from "node:fs";
import { join } from "node:path";
import { publishedPackages, ROOT } from "@foldwise/checks/workspace";

export const TECATOR: string = join(ROOT, "apps/examples/data/tecator.csv");
export const CHECKOUT_BINARY: string = join(ROOT, "apps/cli/bin/foldwise.js");

export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly bin?: Readonly<Record<string, string>>;
  readonly exports?: Readonly<Record<string, { readonly types?: string; readonly default?: string }>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
  readonly [field: string]: unknown;
}

export function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

export interface Entry {
  /** As users import it: "@foldwise/io/node". */
  readonly specifier: string;
  /** Paths in the checkout. */
  readonly types: string;
  readonly script: string;
}

/** Every entry point of every published package. */
export function publicEntries(): Entry[] {
  return publishedPackages(ROOT).flatMap(({ folder }) => {
    const { name, exports = {} } = readManifest(folder);
    return Object.entries(exports).map(([subpath, { types, default: script }]) => {
      if (!types || !script) throw new Error(`${name}: the export "${subpath}" needs "types" and "default".`);
      return { specifier: name + subpath.slice(1), types: join(folder, types), script: join(folder, script) };
    });
  });
}
