import type { Matrix } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { mirrorUpper } from "@foldwise/linalg/toolkit";
import { checkPoints } from "../checks.js";
import { gridSurface, type Surface } from "../curves/surface.js";
import { domainOf } from "../grids/grid.js";
import { chooseBandwidth, kernel, LEAST_SPREAD, type LocalLinearOptions, outputGrid } from "./bandwidth.js";
import { pairJudge } from "./pair-residuals.js";
import { type Features, type PooledReadings, pairSums, poolReadings, type Readings } from "./pair-sums.js";
import type { SmoothSummary } from "./smooth.js";

export interface CovarianceSmooth extends SmoothSummary {
  /** Symmetric, but not always positive semidefinite. Its coefficients are its values on the rising grid. */
  readonly surface: Surface;
  readonly bandwidth: number;
}

/**
 * Local planes through the products valueₗ·valueₘ of all ordered pairs l ≠ m within each subject (Yao, Müller and
 * Wang 2005). Subtract the mean curve first. The planes are exact wherever the points lie; between grid points, fits
 * and their leverages are interpolated. A bandwidth costs O(readings·G + different points·G²).
 */
export function localLinearCovariance(
  subjects: readonly Readings[],
  options: LocalLinearOptions = {},
): CovarianceSmooth {
  const pooled = poolReadings(subjects);
  const grid = outputGrid(pooled.points, options);
  const domain = domainOf(grid);
  for (const [i, { points }] of subjects.entries())
    withPlace(`subject ${i + 1}`, () => checkPoints(points, domain));
  const judge = pairJudge(pooled, grid);
  const { heights, ...best } = chooseBandwidth(grid, options, (bandwidth, unit) => {
    const planes = localPlanes(pooled, grid, bandwidth, unit);
    return planes && { heights: planes.heights, ...judge(planes.heights, planes.leverages) };
  });
  return { surface: gridSurface(grid, grid, heights), ...best };
}

/** The kernel is a product, so each moment Σ κ(d)dᵃ·κ(d′)d′ᵇ of the offsets d along s and d′ along t is a pair sum. */
function localPlanes(
  pooled: PooledReadings,
  grid: Float64Array,
  bandwidth: number,
  unit: number,
): { heights: Matrix; leverages: Matrix } | null {
  const size = grid.length;
  const [flat, linear, square] = [0, 1, 2].map(
    (power): Features =>
      (d, out) => {
        for (let g = 0; g < size; g++) {
          const distance = pooled.points[d] - grid[g];
          if (Math.abs(distance) >= bandwidth) continue;
          out[g] = kernel(distance / bandwidth);
          for (let k = 0; k < power; k++) out[g] *= distance / unit;
        }
      },
  );
  const ones = pooled.values.map(() => 1);
  const [s00, s10, s20] = pairSums(pooled, ones, size, [flat, linear, square], flat);
  const [s11] = pairSums(pooled, ones, size, [linear], linear);
  const [u00, u10] = pairSums(pooled, pooled.values, size, [flat, linear], flat);
  const [heights, leverages] = [zeros(size, size), zeros(size, size)];
  for (let i = 0; i < size; i++) {
    for (let j = i; j < size; j++) {
      // Pairs come in both orders, so a moment along t is the mirror image of that along s.
      const [at, mirror] = [i * size + j, j * size + i];
      const weight = s00.data[at];
      const [meanS, meanT] = [s10.data[at] / weight, s10.data[mirror] / weight];
      const varianceS = s20.data[at] / weight - meanS * meanS;
      const varianceT = s20.data[mirror] / weight - meanT * meanT;
      const covariance = s11.data[at] / weight - meanS * meanT;
      const determinant = varianceS * varianceT - covariance * covariance;
      if (!(determinant > LEAST_SPREAD * Math.max(varianceS + varianceT, LEAST_SPREAD))) return null;
      // The plane passes through the window's centre of weight; these lead from there back to the grid point.
      const leverS = (varianceT * meanS - covariance * meanT) / determinant;
      const leverT = (varianceS * meanT - covariance * meanS) / determinant;
      const own = 1 + leverS * meanS + leverT * meanT;
      heights.data[at] = (own * u00.data[at] - leverS * u10.data[at] - leverT * u10.data[mirror]) / weight;
      leverages.data[at] = own / weight;
    }
  }
  mirrorUpper(heights);
  mirrorUpper(leverages);
  return { heights, leverages };
}
