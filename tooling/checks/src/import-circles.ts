// Files of one package that import each other, directly or by way of others.
import { dirname, relative, resolve } from "node:path";
import { filesIn, specifiersIn } from "./workspace.js";

/** Imports of types count too: such a circle cannot break a run, but it ties the files together for a reader as much. */
export function importCircles(source: string, root: string): string[] {
  const imports = new Map(
    filesIn(source, ".ts").map((file) => [
      file,
      specifiersIn(file)
        .filter((specifier) => specifier.startsWith("."))
        .map((specifier) => resolve(dirname(file), specifier).replace(/\.js$/, ".ts")),
    ]),
  );
  const circles: string[] = [];
  const finished = new Set<string>();
  function visit(file: string, trail: readonly string[]): void {
    if (trail.includes(file)) {
      const circle = [...trail.slice(trail.indexOf(file)), file].map((one) => relative(source, one));
      circles.push(`${relative(root, source)} has an import circle: ${circle.join(" → ")}`);
    } else if (!finished.has(file)) {
      for (const next of new Set(imports.get(file))) visit(next, [...trail, file]);
      finished.add(file);
    }
  }
  for (const file of imports.keys()) visit(file, []);
  return circles;
}
