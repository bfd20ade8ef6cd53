import type { DataSet, Warning } from "@foldwise/core";
import type { Samples } from "@foldwise/core/toolkit";
import { countOf, type Folds, heldOutRows } from "./folds.js";

/** [measured][predicted]. */
export type Confusion = number[][];

const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** Cuts a flat list into square matrices. */
export function toConfusions(flat: Float64Array, classes: number): Confusion[] {
  return Array.from({ length: flat.length / classes ** 2 }, (_, a) =>
    Array.from({ length: classes }, (_, own) =>
      Array.from(flat.subarray((a * classes + own) * classes, (a * classes + own + 1) * classes)),
    ),
  );
}

/** The share recognised of each class that is there, by its column. */
function recallsOf(confusion: Confusion): Map<number, number> {
  return new Map(
    confusion.flatMap((row, own) => (sum(row) > 0 ? [[own, row[own] / sum(row)] as const] : [])),
  );
}

export function accuracyOf(confusion: Confusion): number {
  return sum(confusion.map((row, own) => row[own])) / sum(confusion.flat());
}

export function balancedAccuracyOf(confusion: Confusion): number {
  const recalls = [...recallsOf(confusion).values()];
  return sum(recalls) / recalls.length;
}

/** The balanced accuracy of any rule that ignores the spectra. */
export function chanceOf(confusion: Confusion): number {
  return 1 / recallsOf(confusion).size;
}

/**
 * The model without components names the commonest class of all the rows. Taking each training set's instead would
 * put it below chance: leaving one row out of balanced classes makes its own class the rarest.
 */
export function withChanceBaseline(confusions: readonly Confusion[], weighted: Confusion): Confusion[] {
  const totals = weighted.map(sum);
  const commonest = totals.indexOf(Math.max(...totals));
  return confusions.with(
    0,
    confusions[0].map((row) => row.map((_, predicted) => (predicted === commonest ? sum(row) : 0))),
  );
}

/** Binomial, of each count's balanced accuracy. That of count 0 is the one of guessing. */
export function standardErrorsOf(
  confusions: readonly Confusion[],
  classes: Int32Array,
  samples: Samples,
): number[] {
  const sizes = confusions[0].map(() => 0);
  for (const row of samples.firstRows) sizes[classes[row]]++;
  return confusions.map((confusion, a) => {
    const recalls = recallsOf(confusion);
    const variances = Array.from(recalls, ([own, recall]) => {
      const share = a === 0 ? 1 / recalls.size : recall;
      return (share * (1 - share)) / Math.max(1, sizes[own]);
    });
    return Math.sqrt(sum(variances)) / recalls.size;
  });
}

/** A class that one fold holds out whole cannot be recognised there, however good the spectra. */
export function absentClassWarnings(
  { classes, weights, responses, groups }: Pick<DataSet, "classes" | "weights" | "responses" | "groups">,
  folds: Folds,
): Warning[] {
  if (!classes) return [];
  const counts = (rows: Iterable<number>): Int32Array => {
    const found = new Int32Array(responses.length);
    for (const row of rows) if (!weights || weights[row] > 0) found[classes[row]]++;
    return found;
  };
  const totals = counts(classes.keys());
  const absent = new Set<number>();
  const rarest = Math.min(...totals.filter((total) => total > 0));
  for (let fold = 0; fold < countOf(folds); fold++) {
    const rows = heldOutRows(folds, fold);
    if (rows.length < rarest) continue;
    for (const [own, count] of counts(rows).entries())
      if (count > 0 && count === totals[own]) absent.add(own);
  }
  if (absent.size === 0) return [];
  const names = [...absent].sort((a, b) => a - b).map((own) => JSON.stringify(responses[own]));
  const listed = `${names.slice(0, 8).join(", ")}${names.length > 8 ? ` and ${names.length - 8} more` : ""}`;
  const message =
    `${names.length > 1 ? `The classes ${listed} each lie` : `The class ${listed} lies`} wholly in one fold, so the model for ` +
    `that fold never saw the class and gets all its rows wrong. A class needs ${groups ? "groups" : "samples"} in two folds or more, as random folds give it if it has two.`;
  return [{ code: "CLASS_ABSENT", message }];
}
