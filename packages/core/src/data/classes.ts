import { DataError, type Matrix, rowOf, zeros } from "@foldwise/linalg";
import type { Label, Spectra } from "../contracts/data.js";
import { labelList } from "./lists.js";
import { rowPlace } from "./places.js";

/** More than this is a measurement or a sample name taken for a class. */
const MOST_CLASSES = 256;

/** One 0/1 column for each class. Classes are sorted, numbers by value, so the order of the rows does not matter. */
export function toIndicators(list: ArrayLike<Label>, rows: number): { y: Matrix; responses: string[] } {
  const labels = labelList(list, "y", { length: rows, of: "rows of x" });
  const numeric = labels.every((label) => typeof label === "number");
  const responses = [...new Set(labels.map(String))].sort(
    numeric ? (a, b) => Number(a) - Number(b) : undefined,
  );
  checkClassCount(responses.length);
  const columns = new Map(responses.map((name, column) => [name, column]));
  const y = zeros(rows, responses.length);
  for (const [row, label] of labels.entries())
    y.data[row * y.columns + (columns.get(String(label)) as number)] = 1;
  return { y, responses };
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
