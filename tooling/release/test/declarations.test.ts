import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { listDeclarations } from "../src/api/declarations.js";

test("a listing has the exports and all that they reach, without comments or private members", () => {
  const folder = mkdtempSync(join(tmpdir(), "foldwise-listing-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = {
    index: 'export { Solver, inner as renamed } from "./inner.js";',
    other: "export interface Shared { a: 1 }",
    inner: `import type { Shared } from "./other.js";
      type Deep = Shared[];
      export interface Options { /** A comment. */ deep: Deep }
      export interface Unreached {}
      export declare class Solver { private scratch; solve(options: Options): void }
      export declare const inner: import("./other.js").Shared;`,
  };
  const path = (name) => join(folder, `${name}.d.ts`);
  for (const [name, text] of Object.entries(files)) writeFileSync(path(name), text);

  const listings = listDeclarations(new Map(["index", "other"].map((name) => [name, path(name)])));
  expect(listings.get("index").split("\n\n")).toEqual([
    'import type { Shared } from "other";',
    "const inner: Shared;\nexport { inner as renamed };",
    "export class Solver {\n  solve(options: Options): void;\n}",
    "// Reached from the above, but not exported:",
    "type Deep = Shared[];",
    "interface Options {\n  deep: Deep;\n}",
  ]);
});
