// A response that spans a wide range often bends like a square, and has errors that grow with it. Its root does neither.
import { DataError, type DataSet, type Matrix } from "@foldwise/core";
import { rowPlace } from "@foldwise/core/toolkit";

export function withRoots(data: DataSet): DataSet {
  const { y, weights } = data;
  const negative = y.data.findIndex((value, i) => value < 0 && weights?.[Math.floor(i / y.columns)] !== 0);
  if (negative >= 0)
    throw new DataError(
      `${rowPlace(data, Math.floor(negative / y.columns))}: the response ${y.data[negative]} has no square root.`,
    );
  return { ...data, y: { ...y, data: y.data.map((value) => Math.sqrt(Math.max(0, value))) } };
}

/** Back in the response's units, in place. */
export function squared(roots: Matrix): Matrix {
  const { data } = roots;
  for (let i = 0; i < data.length; i++) data[i] = Math.max(0, data[i]) ** 2;
  return roots;
}
