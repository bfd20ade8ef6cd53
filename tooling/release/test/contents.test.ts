import { expect, test } from "vitest";
import { contentProblems } from "../src/packages/contents.js";

const manifest = {
  description: "A package",
  license: "MIT",
  exports: { ".": { types: "./dist/index.d.ts", default: "./dist/index.js" } },
  dependencies: { "@scope/used": "1" },
};
const sound = {
  "package.json": JSON.stringify(manifest),
  "README.md": "",
  LICENSE: "",
  "dist/index.js": 'import "@scope/used/part"; import "node:fs"; await import("./lazy.js");',
  "dist/lazy.js": "",
  "dist/index.d.ts": 'export type { A } from "./inner/a.js";',
  "dist/inner/a.d.ts": "export type A = 1;",
};

function problems(changes, sources = ['import "@scope/used";']) {
  const files = Object.entries({ ...sound, ...changes }).filter(([, text]) => text !== null);
  return contentProblems(new Map(files), sources);
}

test("a sound tarball has no problem", () => expect(problems({})).toEqual([]));

test.each([
  [{ LICENSE: null }, "lacks LICENSE"],
  [{ "dist/lazy.js": null }, "lacks dist/lazy.js"],
  [{ "dist/inner/a.d.ts": null }, "lacks dist/inner/a.d.ts"],
  [{ "dist/lazy.d.ts": "" }, "holds dist/lazy.d.ts, which nothing needs"],
  [{ "dist/lazy.js": "//# sourceMappingURL=lazy.js.map" }, "dist/lazy.js names a source map"],
  [{ "dist/lazy.js": 'createRequire(import.meta.url)("native");' }, "imports native but does not declare it"],
  [{ "dist/inner/a.d.ts": 'export type A = import("other").B;' }, "imports other but does not declare it"],
])("%j is found", (changes, problem) => expect(problems(changes)).toEqual([problem]));

test("a dependency that only a comment mentions is unused", () => {
  expect(problems({}, ['// import "@scope/used";'])).toEqual(["declares @scope/used but never imports it"]);
});
