import { DataError } from "@foldwise/core";
import { checkMonotonic } from "@foldwise/linalg/toolkit";
import { type Domain, finiteList } from "../checks.js";

/** A checked copy of a rising or falling grid, turned to rise. */
export function risingGrid(grid: ArrayLike<number>): { rising: Float64Array; falls: boolean } {
  const points = finiteList(grid, "grid");
  if (points.length < 2) throw new DataError(`a grid needs 2 or more points; received ${points.length}.`);
  checkMonotonic(points);
  const falls = points[1] < points[0];
  return { rising: falls ? points.reverse() : points, falls };
}

/** The lowest and the highest of points in any order, which must differ. */
export function domainOf(points: ArrayLike<number>): Domain {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (let i = 0; i < points.length; i++) {
    low = Math.min(low, points[i]);
    high = Math.max(high, points[i]);
  }
  if (low < high) return [low, high];
  throw new DataError(
    `2 or more different points are needed; received ${points.length ? `only ${low}` : "none"}.`,
  );
}
