import { builtinModules } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { importCircles } from "./import-circles.js";
import { filesIn, type Package, publishedPackages, specifiersIn } from "./workspace.js";

/** From the bottom up, as in docs/architecture.md. */
const LAYERS = [
  /^linalg(-blas)?$/,
  /^core$/,
  /^(moments|io|preprocess-.+)$/,
  /^(validate|pls|functional)$/,
  /^(pls-.+|functional-.+|auto|report)$/,
  /^cli$/,
];
const NODE_ONLY = ["linalg-blas", "cli"];

const layerOf = (name: string): number => LAYERS.findIndex((pattern) => pattern.test(name));
const ownDependencies = ({ dependencies }: Package): string[] =>
  dependencies.flatMap((name) => /^@foldwise\/(.+)/.exec(name)?.[1] ?? []);

/** Every breach of the layering under `root`, in words. */
export function layerProblems(root: string): string[] {
  const packages = new Map(publishedPackages(root).map((found) => [found.name, found]));
  return [...packages.values()].flatMap((own) => [
    ...dependencyProblems(own, packages),
    ...importProblems(own, packages, root),
    ...importCircles(join(own.folder, "src"), root),
  ]);
}

function dependencyProblems(own: Package, packages: ReadonlyMap<string, Package>): string[] {
  if (layerOf(own.name) < 0) return [`${own.name} is in no layer`];
  const problems = ownDependencies(own).flatMap((name) =>
    layerOf(name) > layerOf(own.name) ? [`${own.name} depends on ${name}, a higher layer`] : [],
  );
  const reached = new Set(ownDependencies(own));
  for (const name of reached) {
    const next = packages.get(name);
    for (const further of next ? ownDependencies(next) : []) reached.add(further);
  }
  return reached.has(own.name) ? [...problems, `${own.name} is in a cycle`] : problems;
}

function importProblems(own: Package, packages: ReadonlyMap<string, Package>, root: string): string[] {
  const source = join(own.folder, "src") + sep;
  const mayUseNode = (file: string): boolean =>
    NODE_ONLY.includes(own.name) || file.startsWith(join(source, "node") + sep);

  function problem(file: string, specifier: string): string | undefined {
    if (specifier.startsWith("#")) return undefined;
    if (specifier.startsWith(".")) {
      const target = resolve(dirname(file), specifier);
      if (!target.startsWith(source)) return "outside its package";
      return mayUseNode(target) && !mayUseNode(file) ? "which is for Node only" : undefined;
    }
    if (specifier.startsWith("node:") || builtinModules.includes(specifier))
      return mayUseNode(file) ? undefined : "which is for Node only";
    const [, name, subpath] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) as RegExpExecArray;
    if (!own.dependencies.includes(name)) return "which is not a dependency";
    const target = name.startsWith("@foldwise/") ? packages.get(name.slice("@foldwise/".length)) : undefined;
    if (!target) return undefined;
    if (!target.entries.includes(`.${subpath}`)) return "which is not a public entry point";
    return (subpath === "/node" || NODE_ONLY.includes(target.name)) && !mayUseNode(file)
      ? "which is for Node only"
      : undefined;
  }

  return filesIn(source, ".ts").flatMap((file) =>
    specifiersIn(file).flatMap((specifier) => {
      const found = problem(file, specifier);
      return found ? [`${relative(root, file)} imports ${specifier}, ${found}`] : [];
    }),
  );
}
