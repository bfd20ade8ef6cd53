import { type CurvePart, DataError, type DataSet, type Warning } from "@foldwise/core";
import { predictedClass } from "@foldwise/core/toolkit";
import { type Matrix, rowOf } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import type { Folds } from "./folds.js";

/** The entries of `curveSquares` for one count and curve. */
export const CURVE_SUMS = 4;

/** What some folds add to the result. An error is predicted − measured; entry a·M + m is for a components. */
export interface Tally {
  /** Σw·e and Σw·e². */
  readonly errors: Float64Array;
  readonly squares: Float64Array;
  /**
   * For response curves, by [components][curve]: Σw, Σw·s, Σw·s² and Σw·s·s₀, where s is one row's mean e², and s₀ that
   * of the mean curve. Otherwise empty.
   */
  readonly curveSquares: Float64Array;
  /** For a classifier: Σw by [components][measured class][predicted class], flattened. Otherwise empty. */
  readonly confusion: Float64Array;
  /** The same with 1 for every row of positive weight. */
  readonly counts: Float64Array;
  /** For each code, the warning that sets in earliest and the number of folds that raised the code. */
  readonly warnings: Map<string, { warning: Warning; folds: number }>;
  /** Folds that a shortcut could not vouch for. */
  readonly deferred: number[];
  /** Folds that were not downdated, for that reason. */
  recomputed: number;
}

export function emptyTally(maxComponents: number, { y, classes, responseParts }: Scoring["data"]): Tally {
  const size = (maxComponents + 1) * y.columns;
  return {
    errors: new Float64Array(size),
    squares: new Float64Array(size),
    curveSquares: new Float64Array(CURVE_SUMS * (maxComponents + 1) * (responseParts?.length ?? 0)),
    confusion: new Float64Array(classes ? size * y.columns : 0),
    counts: new Float64Array(classes ? size * y.columns : 0),
    warnings: new Map(),
    deferred: [],
    recomputed: 0,
  };
}

export function addWarning({ warnings }: Tally, warning: Warning, folds = 1): void {
  const known = warnings.get(warning.code);
  const earliest =
    known && (known.warning.components ?? 0) <= (warning.components ?? 0) ? known.warning : warning;
  warnings.set(warning.code, { warning: earliest, folds: folds + (known?.folds ?? 0) });
}

export function addTally(total: Tally, part: Tally): void {
  addScaled(total.errors, 0, 1, part.errors, 0, part.errors.length);
  addScaled(total.squares, 0, 1, part.squares, 0, part.squares.length);
  addScaled(total.confusion, 0, 1, part.confusion, 0, part.confusion.length);
  addScaled(total.counts, 0, 1, part.counts, 0, part.counts.length);
  addScaled(total.curveSquares, 0, 1, part.curveSquares, 0, part.curveSquares.length);
  total.recomputed += part.recomputed;
  for (const { warning, folds } of part.warnings.values()) addWarning(total, warning, folds);
}

export interface Scoring {
  readonly data: Pick<DataSet, "y" | "weights" | "classes" | "responseParts">;
  readonly folds: Folds;
  /** Out-of-fold predictions, if they are kept: row repeat·N + row, laid out as the tally is. */
  readonly kept: Matrix | null;
}

/** Scores the path predicted for some of a fold's held-out rows. */
export function score(
  tally: Tally,
  { data, folds, kept }: Scoring,
  fold: number,
  rows: Int32Array,
  path: Matrix,
): void {
  const { y, weights, classes, responseParts } = data;
  const responses = y.columns;
  const width = tally.errors.length - responses;
  if (path?.rows !== rows.length || path.columns !== width) {
    throw new DataError(
      `The method predicted ${path?.rows} × ${path?.columns} values where ${rows.length} × ${width} are expected.`,
    );
  }
  for (let i = 0; i < rows.length; i++) {
    const weight = weights ? weights[rows[i]] : 1;
    const measured = rows[i] * responses;
    addErrors(tally, 0, responses, folds.means.data, fold * responses, y, measured, weight);
    addErrors(tally, responses, width, path.data, i * width, y, measured, weight);
    for (let a = 0; responseParts && a * responses <= width; a++) {
      const predicted =
        a === 0 ? rowOf(folds.means, fold) : path.data.subarray(i * width + (a - 1) * responses);
      addCurves(
        tally.curveSquares.subarray(CURVE_SUMS * a * responseParts.length),
        responseParts,
        predicted,
        rowOf(folds.means, fold),
        rowOf(y, rows[i]),
        weight,
      );
    }
    for (let a = 0; classes && a * responses <= width; a++) {
      const predicted =
        a === 0
          ? predictedClass(folds.means.data, fold * responses, responses)
          : predictedClass(path.data, i * width + (a - 1) * responses, responses);
      const cell = (a * responses + classes[rows[i]]) * responses + predicted;
      tally.confusion[cell] += weight;
      tally.counts[cell] += Math.sign(weight);
    }
    if (!kept) continue;
    const target = (folds.repeats[fold] * y.rows + rows[i]) * kept.columns;
    for (let m = 0; m < responses; m++) kept.data[target + m] = folds.means.data[fold * responses + m];
    kept.data.set(path.data.subarray(i * width, (i + 1) * width), target + responses);
  }
  for (let entry = 0; entry < tally.squares.length; entry++) {
    if (!Number.isFinite(tally.squares[entry])) {
      throw new DataError(
        `The method's prediction with ${Math.floor(entry / responses)} components is not finite.`,
      );
    }
  }
}

function addCurves(
  sums: Float64Array,
  parts: readonly CurvePart[],
  predicted: Float64Array,
  mean: Float64Array,
  measured: Float64Array,
  weight: number,
): void {
  for (const [c, { start, size }] of parts.entries()) {
    let [squares, ofMean, points] = [0, 0, 0];
    for (let m = start; m < start + size; m++) {
      if (Number.isNaN(measured[m])) continue;
      squares += (predicted[m] - measured[m]) ** 2;
      ofMean += (mean[m] - measured[m]) ** 2;
      points++;
    }
    if (points === 0) continue;
    for (let power = 0; power < 3; power++)
      sums[CURVE_SUMS * c + power] += weight * (squares / points) ** power;
    sums[CURVE_SUMS * c + 3] += weight * (squares / points) * (ofMean / points);
  }
}

function addErrors(
  { errors, squares }: Tally,
  first: number,
  length: number,
  predicted: Float64Array,
  from: number,
  y: Matrix,
  measured: number,
  weight: number,
): void {
  const { columns, data } = y;
  for (let j = 0, m = 0; j < length; j++) {
    const value = data[measured + m];
    // A gap in a response curve has no error.
    const error = Number.isNaN(value) ? 0 : predicted[from + j] - value;
    errors[first + j] += weight * error;
    squares[first + j] += weight * error * error;
    if (++m === columns) m = 0;
  }
}
