import type { Model } from "@foldwise/core";
import { type SpectraResult, tableToSpectra } from "@foldwise/io";
import { readTableFile } from "@foldwise/io/node";
import type { ReadFlags } from "./options/groups.js";
import { showProgress } from "./output/progress.js";

/** The columns that a model was fitted to. Its `--x` was in axis units, so it cannot apply to a file with no axis. */
export async function readForModel(
  files: string | readonly string[],
  model: Model,
  flags: ReadFlags,
): Promise<SpectraResult> {
  const options = { ...flags, variableNames: model.variableNames, onProgress: showProgress };
  const table = await readTableFile(files, options);
  return tableToSpectra(table, { ...options, x: flags.x ?? (table.axis ? model.metadata.x : undefined) });
}
