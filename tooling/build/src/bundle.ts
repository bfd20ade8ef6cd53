import { readFileSync } from "node:fs";
import { isAbsolute } from "node:path";
import { build } from "rolldown";

/**
 * One file for each entry point, which halves start-up against one for each source file. The entry points are
 * the ./dist/*.js files that package.json names anywhere; `foldwise.entries` lists any that are loaded by URL.
 */
export async function bundle(): Promise<void> {
  const names = [...readFileSync("package.json", "utf8").matchAll(/"\.\/dist\/([^"]+)\.js"/g)].map(
    ([, name]) => name,
  );
  await build({
    input: Object.fromEntries(names.map((name) => [name, `src/${name}.ts`])),
    platform: "neutral",
    // Dependencies stay imports; the bundler's own helpers are no dependency, so they go in.
    external: (id) => !/^(\.|src\/|\0?@oxc-project)/.test(id) && !isAbsolute(id),
    output: { dir: "dist", format: "esm", chunkFileNames: "chunk-[name]-[hash].js" },
  });
}
