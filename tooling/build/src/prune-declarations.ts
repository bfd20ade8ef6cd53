import { readdirSync, readFileSync, rmdirSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";

/** The compiler writes declarations for every source file; users need only those that the exports map reaches. */
export function pruneDeclarations(): void {
  const named = readFileSync("package.json", "utf8").matchAll(/"\.\/(dist\/[^"]+\.d\.ts)"/g);
  const reached = new Set([...named].map(([, path]) => join(path)));
  for (const file of reached) {
    const imports = readFileSync(file, "utf8").matchAll(/(?:from |import ?\(?)"(\.[^"]+)\.js"/g);
    for (const [, path] of imports) reached.add(join(dirname(file), `${path}.d.ts`));
  }
  // In reverse, so that a folder comes after what it holds.
  for (const name of readdirSync("dist", { recursive: true, encoding: "utf8" }).sort().reverse()) {
    const path = join("dist", name);
    if (!statSync(path).isDirectory()) {
      if (!reached.has(path)) rmSync(path);
    } else if (readdirSync(path).length === 0) rmdirSync(path);
  }
}
