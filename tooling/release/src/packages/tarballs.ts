import { readFileSync } from "node:fs";
import { join } from "node:path";
import { filesIn } from "@foldwise/checks/workspace";
import { unpack } from "@publint/pack";
import { refuse } from "../run.js";
import { contentProblems, type Files } from "./contents.js";
import { publintProblems, typeProblems } from "./linters.js";
import type { Packed } from "./pack.js";

async function filesOf(tarball: Uint8Array): Promise<Files> {
  const { files, rootDir } = await unpack(tarball);
  return new Map(
    files.map(({ name, data }) => [name.slice(rootDir.length + 1), Buffer.from(data).toString()]),
  );
}

export async function checkTarballs(packages: readonly Packed[]): Promise<string> {
  const problems: string[] = [];
  let bytes = 0;
  for (const packed of packages) {
    const tarball = readFileSync(packed.tarball);
    const sources = filesIn(join(packed.folder, "src"), ".ts").map((file) => readFileSync(file, "utf8"));
    const found = [
      ...contentProblems(await filesOf(tarball), sources),
      ...(await publintProblems(packed)),
      ...(await typeProblems(packed)),
    ];
    problems.push(...found.map((problem) => `${packed.name}: ${problem}`));
    bytes += tarball.length;
  }
  if (problems.some((problem) => problem.includes("holds dist/")))
    problems.push("A cached build leaves older files in dist/; `pnpm build --force` clears them.");
  refuse(problems);
  return `${packages.length} packages, ${Math.round(bytes / 1000)} kB`;
}
