// Curves that each have their own grid become one matrix on the union of the grids, with gaps.
import { DataError, type Matrix, zeros } from "@foldwise/linalg";
import type { SampledCurve } from "../contracts/data.js";
import { isList, numberList } from "./lists.js";

/** 1 GB. */
const MOST_CELLS = 2 ** 27;

export function isCurveList(value: unknown): value is readonly SampledCurve[] {
  return Array.isArray(value) && typeof value[0] === "object" && value[0] !== null && "axis" in value[0];
}

export function onCommonAxis(
  curves: readonly SampledCurve[],
  name: string,
): { x: Matrix; axis: Float64Array } {
  const axes = curves.map((curve, row) => {
    if (!isList(curve?.values)) throw new DataError(`${name}, curve ${row + 1}: expected { axis, values }.`);
    return numberList(curve.axis, `${name}, curve ${row + 1}: axis`, {
      length: curve.values.length,
      of: "values",
    });
  });
  const positions = new Set<number>();
  for (const own of axes) for (const at of own) positions.add(at);
  if (curves.length * positions.size > MOST_CELLS) {
    throw new DataError(
      `${name}: ${curves.length} curves on ${positions.size} different positions pass the limit of ${MOST_CELLS} pairs. ` +
        "Round the positions, so that curves share more of them.",
    );
  }
  const axis = Float64Array.from(positions).sort();
  const columns = new Map(Array.from(axis, (at, k) => [at, k]));
  const x = zeros(curves.length, axis.length);
  x.data.fill(Number.NaN);
  for (const [row, own] of axes.entries()) {
    const seen = new Set<number>();
    for (const [i, at] of own.entries()) {
      const value = curves[row].values[i];
      if (seen.has(at)) throw new DataError(`${name}, curve ${row + 1}: has two values at ${at}.`);
      if (typeof value !== "number")
        throw new DataError(`${name}, curve ${row + 1}: the value at ${at} is not a number.`);
      seen.add(at);
      x.data[row * x.columns + (columns.get(at) as number)] = value;
    }
  }
  return { x, axis };
}
