import { readFileSync } from "node:fs";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { filterProblems, problemKindInfo } from "@arethetypeswrong/core/problems";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import type { Packed } from "./pack.js";

/** Suggestions count too. */
export async function publintProblems({ tarball }: Packed): Promise<string[]> {
  const { messages, pkg } = await publint({
    pack: { tarball: new Uint8Array(readFileSync(tarball)).buffer },
  });
  return messages.map((message) => formatMessage(message, pkg, { color: false }) ?? message.code);
}

/** The profile "esm-only" of arethetypeswrong: as Node's `import` and as bundlers resolve. */
export async function typeProblems({ tarball, entries }: Packed): Promise<string[]> {
  if (entries.length === 0) return [];
  const analysis = await checkPackage(createPackageFromTarballData(readFileSync(tarball)));
  if (!analysis.types) return ["has no types"];
  return (["node16-esm", "bundler"] as const).flatMap((resolutionKind) =>
    filterProblems(analysis, { resolutionKind }).map(
      (problem) => `${problemKindInfo[problem.kind].title} (${resolutionKind}): ${JSON.stringify(problem)}`,
    ),
  );
}
