import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { layerProblems } from "../dist/layer-rules.js";

test("each kind of breach is found", () => {
  const root = mkdtempSync(join(tmpdir(), "foldwise-"));
  const add = (name, dependencies, source) => {
    const folder = join(root, "packages", name);
    mkdirSync(join(folder, "src"), { recursive: true });
    const manifest = {
      name: `@foldwise/${name}`,
      exports: { ".": "" },
      dependencies: Object.fromEntries(dependencies.map((own) => [`@foldwise/${own}`, "*"])),
    };
    writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
    writeFileSync(join(folder, "src/index.ts"), source);
  };
  mkdirSync(join(root, "apps"));
  add("core", ["pls"], 'import "node:fs";\nexport * from "./node/files.js";');
  add(
    "pls",
    ["core"],
    'import {\n  a,\n} from "@foldwise/core/dist/a.js";\nawait import("left-pad");\nimport b from "../../core/src/b.js";',
  );
  add("stray", [], "");
  const problems = layerProblems(root).join("\n");
  rmSync(root, { recursive: true });
  for (const expected of [
    "core depends on pls, a higher layer",
    "pls is in a cycle",
    "node:fs, which is for Node only",
    "./node/files.js, which is for Node only",
    "a.js, which is not a public entry point",
    "left-pad, which is not a dependency",
    "b.js, outside its package",
    "stray is in no layer",
  ]) {
    expect(problems).toContain(expected);
  }
});

test("a circle of imports inside a package is found, through types too, and a diamond is none", () => {
  const root = mkdtempSync(join(tmpdir(), "foldwise-"));
  const folder = join(root, "packages/core");
  mkdirSync(join(root, "apps"));
  mkdirSync(join(folder, "src/deep"), { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ name: "@foldwise/core" }));
  const write = (name, source) => writeFileSync(join(folder, "src", name), source);
  write("a.ts", 'import { b } from "./b.js";\nexport * from "./deep/c.js";');
  write("b.ts", 'import { c } from "./deep/c.js";');
  write("deep/c.ts", "");
  const before = layerProblems(root);
  write("deep/c.ts", 'import type { B } from "../b.js";');
  const after = layerProblems(root);
  rmSync(root, { recursive: true });
  expect([before, after]).toEqual([[], ["packages/core/src has an import circle: b.ts → deep/c.ts → b.ts"]]);
});
