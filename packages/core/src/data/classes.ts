import { DataError, type Matrix, rowOf, zeros } from "@foldwise/linalg";
import type { Label, Spectra } from "../contracts/data.js";

import { rowPlace } from "./places.js";

/** More than this is a measurement or a sample name taken for a class. */
const MOST_CLASSES = 256;

/** Sorted, numbers by value, so the order of the rows does not matter; and each label's place among them. */
export function toLevels(labels: readonly Label[]): { levels: string[]; codes: number[] } {
  const numeric = labels.every((label) => typeof label === "number");
  const levels = [...new Set(labels.map(String))].sort(numeric ? (a, b) => Number(a) - Number(b) : undefined);
  const places = new Map(levels.map((level, code) => [level, code]));
  return { levels, codes: labels.map((label) => places.get(String(label)) as number) };
}

/** One 0/1 column for each class. There may be just one, as in a test set. */
export function toIndicators(labels: readonly Label[]): { y: Matrix; responses: string[] } {
  const { levels, codes } = toLevels(labels);
  if (levels.length > 1) checkClassCount(levels.length);
  const y = zeros(labels.length, levels.length);
  for (const [row, code] of codes.entries()) y.data[row * y.columns + code] = 1;
  return { y, responses: levels };
}

/** Each row's class, as a column of `y`. */
export function classesOf(y: Matrix, spectra: Spectra): Int32Array {
  return new Int32Array(y.rows).map((_, row) => {
    const values = rowOf(y, row);
    const column = values.indexOf(1);
    if (column >= 0 && values.every((value, m) => m === column || value === 0)) return column;
    throw new DataError(
      `y, ${rowPlace(spectra, row)}: a classifier needs class labels, or rows of zeros with a single 1.`,
    );
  });
}

export function checkClassCount(classes: number): void {
  if (classes < 2 || classes > MOST_CLASSES) {
    throw new DataError(`A classifier needs 2 to ${MOST_CLASSES} classes; y has ${classes}.`);
  }
}

/** The class that a row of predictions stands for: the column of the largest, the first if several tie. */
export function predictedClass(predictions: Float64Array, start: number, classes: number): number {
  let best = 0;
  for (let m = 1; m < classes; m++) if (predictions[start + m] > predictions[start + best]) best = m;
  return best;
}
