import { DataError, type DataSet, type Diagnosis, type DiagnosisOptions, type Model } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";

/** Without a diagnosis, `lack` says why. It is null for a model that ignores the spectra, which needs no excuse. */
export interface Distances {
  readonly diagnosis: Diagnosis | null;
  readonly lack: string | null;
}

export function distancesOf(model: Model, data: DataSet, options?: DiagnosisOptions): Distances {
  const lacking = (reason: string): Distances => ({
    diagnosis: null,
    lack: `The model cannot say whether these spectra are like its training data. ${reason}`,
  });
  if (model.space.kind === "none") return lacking(model.space.reason);
  try {
    const diagnosis = model.diagnose(data, options);
    return { diagnosis: diagnosis.scores.columns > 0 ? diagnosis : null, lack: null };
  } catch (error) {
    // Some methods predict from curves with gaps, or at new positions, which have no distances.
    if (!(error instanceof DataError)) throw error;
    return lacking(`The reason: ${error.message}`);
  }
}

/** How many of the rows of positive weight exceed a limit. */
export function beyondLimits(data: DataSet, { flags }: Diagnosis): { count: number; of: number } {
  const rows = trainingRows(data);
  return { count: rows.filter((row) => flags[row] !== "none").length, of: rows.length };
}
