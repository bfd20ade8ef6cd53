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
