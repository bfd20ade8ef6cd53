// Sets up ../../outside, a pnpm workspace that knows Foldwise from its tarballs alone.
import { copyFileSync, cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "@foldwise/checks/workspace";
import { publicEntries, readManifest, TECATOR } from "../entries.js";
import { run } from "../run.js";
import type { Packed } from "./pack.js";

export async function installOutside(folder: string, packages: readonly Packed[]): Promise<void> {
  cpSync(join(ROOT, "tooling/release/outside"), folder, { recursive: true });
  copyFileSync(TECATOR, join(folder, "tecator.csv"));
  copyFileSync(join(ROOT, "tooling/fixtures/reference/tecator-r-pls.json"), join(folder, "r-pls.json"));
  // So that other packages come at the versions already in the store.
  copyFileSync(join(ROOT, "pnpm-lock.yaml"), join(folder, "pnpm-lock.yaml"));
  const write = (path: string, value: object): void =>
    writeFileSync(join(folder, path), JSON.stringify(value));

  const tarballs = Object.fromEntries(
    packages.map(({ name, tarball }) => [`@foldwise/${name}`, `file:${tarball}`]),
  );
  // Without hoisting, a package finds only what it declares.
  write("pnpm-workspace.yaml", {
    packages: ["*"],
    overrides: tarballs,
    hoist: false,
    ignoredBuiltDependencies: ["koffi"],
  });
  write("everything/package.json", { ...readManifest(join(folder, "everything")), dependencies: tarballs });
  const specifiers = publicEntries().map(({ specifier }) => specifier);
  writeFileSync(
    join(folder, "everything/entries.ts"),
    specifiers.map((specifier, i) => `export * as entry${i} from "${specifier}";\n`).join(""),
  );
  write("everything/entries.json", specifiers);
  await run(["pnpm", "install", "--no-frozen-lockfile", "--prefer-offline"], folder);
}

interface Listed {
  readonly dependencies?: Readonly<Record<string, Listed>>;
}

/** Every package that the project in `folder` brings in, however deep. */
export async function installedFor(folder: string): Promise<string[]> {
  const names = ({ dependencies = {} }: Listed): string[] =>
    Object.entries(dependencies).flatMap(([name, listed]) => [name, ...names(listed)]);
  const [project] = JSON.parse(await run(["pnpm", "list", "--json", "--depth=Infinity"], folder));
  return [...new Set(names(project))].sort();
}

/** Runs the outside workspace's TypeScript 5 or 7 on one of its projects. */
export function compile(folder: string, version: 5 | 7, ...words: string[]): Promise<string> {
  return run([process.execPath, `node_modules/typescript-${version}/bin/tsc`, ...words], folder);
}
