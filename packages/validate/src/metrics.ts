import type { DataSet } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import type { Tally } from "./tally.js";
import type { Metrics, SelectionRule } from "./types.js";

export interface Summary {
  readonly metrics: Metrics;
  /** Of `relativeError`: SEP/√n on the same scale, as in R's pls::selectNcomp. */
  readonly standardError: number[];
  /** Of each response; 0 if it is constant. */
  readonly deviation: Float64Array;
}

export function summarise(
  tally: Tally,
  { y, weights }: Pick<DataSet, "y" | "weights">,
  repeats: number,
): Summary {
  const spread = spreadOfRows(y, trainingRows({ x: y, weights }), weights);
  const { deviation } = columnMoments(spread, { center: true, scale: false });
  const { samples, weight } = spread;
  const table = <T>(entry: (index: number, a: number, m: number) => T): T[][] =>
    Array.from({ length: tally.errors.length / y.columns }, (_, a) =>
      Array.from({ length: y.columns }, (_, m) => entry(a * y.columns + m, a, m)),
    );
  const meanSquare = (index: number): number => tally.squares[index] / (repeats * weight);

  const rmsecv = table((index) => Math.sqrt(meanSquare(index)));
  const bias = table((index) => tally.errors[index] / (repeats * weight));
  const sep = table((index, a, m) =>
    Math.sqrt((Math.max(0, meanSquare(index) - bias[a][m] ** 2) * samples) / (samples - 1)),
  );
  const q2 = table((index, _, m) =>
    deviation[m] > 0 ? 1 - (meanSquare(index) * weight) / spread.squares[m] : null,
  );
  const rpd = table((_, a, m) => (deviation[m] > 0 && sep[a][m] > 0 ? deviation[m] / sep[a][m] : null));

  const varying = deviation.filter((value) => value > 0).length || 1;
  const relative = (row: number[]): number =>
    row.reduce((sum, value, m) => sum + (deviation[m] > 0 ? value / deviation[m] : 0), 0) / varying;
  return {
    metrics: { rmsecv, bias, sep, q2, rpd, relativeError: rmsecv.map(relative) },
    standardError: sep.map((row) => relative(row) / Math.sqrt(samples)),
    deviation,
  };
}

/** Differences in relative error below this are rounding, which must not buy a component. */
const TIE = 1e-11;

export function selectCount(
  errors: readonly number[],
  standardErrors: readonly number[],
  rule: SelectionRule,
): number {
  const least = errors.reduce((a, b) => Math.min(a, b));
  return errors.findIndex((error, a) => error - (rule === "min" ? 0 : standardErrors[a]) <= least + TIE);
}
