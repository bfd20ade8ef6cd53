import { asRow, dot } from "@foldwise/linalg/toolkit";
import { expandRows, projectRows } from "../bases/design-products.js";
import { finiteList, valuesWithGaps } from "../checks.js";
import { gridCurve } from "../curves/curve.js";
import { interpolationDesign } from "../grids/interpolation.js";
import { chooseBandwidth, kernel, LEAST_SPREAD, type LocalLinearOptions, outputGrid } from "./bandwidth.js";
import { residualSquares, type Smooth, summarise } from "./smooth.js";

export interface LocalLinearSmooth extends Smooth {
  readonly bandwidth: number;
}

/** The different points that have values, with the number and the sum of the values at each. */
interface Pooled {
  readonly points: Float64Array;
  readonly counts: Float64Array;
  readonly sums: Float64Array;
}

/**
 * At each grid point, the height of the line fitted to the values nearby (Fan and Gijbels 1996). Points may come in
 * any order, and repeat; a value of NaN is a gap. Between grid points, fits and their leverages are interpolated.
 */
export function smoothLocalLinear(
  points: ArrayLike<number>,
  values: ArrayLike<number>,
  options: LocalLinearOptions = {},
): LocalLinearSmooth {
  const at = finiteList(points, "points");
  const y = valuesWithGaps(values, at.length);
  const grid = outputGrid(at, options);
  const design = interpolationDesign(grid, at);
  const present = y.map((value) => (Number.isNaN(value) ? 0 : 1));
  const observations = present.reduce((sum, value) => sum + value, 0);
  const binned = projectRows(design, asRow(present)).data;
  const pooled = pool(at, y);
  const { heights, ...best } = chooseBandwidth(grid, options, (bandwidth, unit) => {
    const lines = localLines(pooled, grid, bandwidth, unit);
    if (!lines) return null;
    const fitted = expandRows(design, asRow(lines.heights)).data;
    const freedom = dot(binned, 0, lines.leverages, 0, grid.length);
    return {
      heights: lines.heights,
      fitted,
      ...summarise(residualSquares(y, fitted, present), freedom, observations),
    };
  });
  return { curve: gridCurve(grid, heights), ...best };
}

function pool(at: Float64Array, y: Float64Array): Pooled {
  const places = new Map<number, number>();
  const [counts, sums] = [new Float64Array(at.length), new Float64Array(at.length)];
  for (let j = 0; j < at.length; j++) {
    if (Number.isNaN(y[j])) continue;
    const place = places.get(at[j]) ?? places.size;
    places.set(at[j], place);
    counts[place]++;
    sums[place] += y[j];
  }
  return { points: Float64Array.from(places.keys()), counts, sums };
}

/** With Sₖ = Σκ·dᵏ and Uₖ = Σκ·dᵏ·y for offsets d, the height is (S₂U₀ − S₁U₁)/(S₀S₂ − S₁²). */
function localLines(
  { points, counts, sums }: Pooled,
  grid: Float64Array,
  bandwidth: number,
  unit: number,
): { heights: Float64Array; leverages: Float64Array } | null {
  const [heights, leverages] = [new Float64Array(grid.length), new Float64Array(grid.length)];
  for (let g = 0; g < grid.length; g++) {
    let [s0, s1, s2, u0, u1] = [0, 0, 0, 0, 0];
    for (let j = 0; j < points.length; j++) {
      const distance = points[j] - grid[g];
      if (Math.abs(distance) >= bandwidth) continue;
      const weight = kernel(distance / bandwidth);
      const offset = distance / unit;
      s0 += weight * counts[j];
      s1 += weight * counts[j] * offset;
      s2 += weight * counts[j] * offset * offset;
      u0 += weight * sums[j];
      u1 += weight * sums[j] * offset;
    }
    const determinant = s0 * s2 - s1 * s1;
    if (!(determinant > LEAST_SPREAD * s0 * s0)) return null;
    heights[g] = (s2 * u0 - s1 * u1) / determinant;
    leverages[g] = s2 / determinant;
  }
  return { heights, leverages };
}
