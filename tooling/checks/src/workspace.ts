import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

export interface Package {
  /** Without the scope. */
  readonly name: string;
  readonly folder: string;
  readonly dependencies: readonly string[];
  /** Subpaths of the exports map: ".", "./node". */
  readonly entries: readonly string[];
}

/** The packages that are published. */
export function publishedPackages(root: string): Package[] {
  const folders = ["packages", "apps"].flatMap((group) =>
    readdirSync(join(root, group)).map((name) => join(root, group, name)),
  );
  return folders.flatMap((folder) => {
    const path = join(folder, "package.json");
    const manifest = existsSync(path) && JSON.parse(readFileSync(path, "utf8"));
    if (!manifest || manifest.private) return [];
    const name: string = manifest.name.replace("@foldwise/", "");
    return [
      {
        name,
        folder,
        dependencies: Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies }),
        entries: Object.keys(manifest.exports ?? {}),
      },
    ];
  });
}

export function filesIn(folder: string, extension: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name))
    .sort();
}

const SPECIFIER = /(?:^(?:import|export)\b[^;"]*?\bfrom|^import|\bimport\()\s*"([^"]+)"/gm;

/** What a source file imports or re-exports, as it is written there. */
export function specifiersIn(file: string): string[] {
  return Array.from(readFileSync(file, "utf8").matchAll(SPECIFIER), ([, specifier]) => specifier);
}
