import { isBuiltin } from "node:module";
import { posix } from "node:path";
import ts from "typescript-5";
import type { Manifest } from "../entries.js";

/** Texts by their path in the package. */
export type Files = ReadonlyMap<string, string>;

const REQUIRED = ["package.json", "README.md", "LICENSE"];

function importsOf(text: string): string[] {
  const imported = ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName);
  const required = [...text.matchAll(/createRequire\([^()]*\)\("([^"]+)"\)/g)].map(([, name]) => name);
  return [...imported, ...required];
}

function packagesImportedBy(texts: Iterable<string>): Set<string> {
  const specifiers = [...texts].flatMap(importsOf).filter((name) => !/^[.#]/.test(name) && !isBuiltin(name));
  return new Set(specifiers.map((name) => name.split("/", name.startsWith("@") ? 2 : 1).join("/")));
}

function stringsIn(value: unknown): string[] {
  return typeof value === "string" ? [value] : Object.values(value ?? {}).flatMap(stringsIn);
}

/** What the manifest names, and what that imports. */
function neededFiles(files: Files, { exports, imports, bin, foldwise }: Manifest): Set<string> {
  const needed = new Set([...REQUIRED, ...stringsIn([exports, imports, bin, foldwise]).map(posix.normalize)]);
  for (const path of needed) {
    if (!/\.[jt]s$/.test(path)) continue;
    for (const name of importsOf(files.get(path) ?? "").filter((name) => name.startsWith("."))) {
      const target = posix.join(posix.dirname(path), name);
      needed.add(path.endsWith(".d.ts") ? target.replace(/\.js$/, ".d.ts") : target);
    }
  }
  return needed;
}

/** A tarball holds all that it needs and no more, and declares just the packages that its `sources` import. */
export function contentProblems(files: Files, sources: readonly string[]): string[] {
  const manifest: Manifest = JSON.parse(files.get("package.json") ?? "{}");
  const needed = neededFiles(files, manifest);
  const code = [...files].filter(([path]) => /\.[jt]s$/.test(path));
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
  const used = packagesImportedBy(sources);
  return [
    ...["exports", "description", "license"].flatMap((field) => (manifest[field] ? [] : `has no "${field}"`)),
    ...[...needed].flatMap((path) => (files.has(path) ? [] : `lacks ${path}`)),
    ...[...files.keys()].flatMap((path) => (needed.has(path) ? [] : `holds ${path}, which nothing needs`)),
    ...code.flatMap(([path, text]) =>
      /^\/\/# sourceMappingURL=/m.test(text) ? `${path} names a source map` : [],
    ),
    ...declared.flatMap((name) => (used.has(name) ? [] : `declares ${name} but never imports it`)),
    ...[...packagesImportedBy(code.map(([, text]) => text))].flatMap((name) =>
      declared.includes(name) ? [] : `imports ${name} but does not declare it`,
    ),
  ];
}
