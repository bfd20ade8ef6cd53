// What the local linear smoothers share: the kernel, the grid and the choice of bandwidth.
import { DataError, SettingError } from "@foldwise/core";
import { evenlySpaced, logSpaced } from "@foldwise/linalg/toolkit";
import { domainOf, risingGrid } from "../grids/grid.js";
import type { SmoothSummary } from "./smooth.js";

export interface LocalLinearOptions {
  /** Where the local fits are made; it must cover the points. Default: 101 even points from the lowest to the highest. */
  readonly grid?: ArrayLike<number>;
  /**
   * Half the kernel's width, in the units of the points; from a list, the one of least GCV is taken.
   * Default: 10 values in equal ratios from 0.05 to 0.5 of the grid's length.
   */
  readonly bandwidth?: number | ArrayLike<number>;
}

/** A window whose points have less variance than this, in squared bandwidths, holds no line. */
export const LEAST_SPREAD = 1e-10;

/** Epanechnikov's, scaled to 1 at 0. A point on the window's edge is outside, however it was rounded. */
export function kernel(offset: number): number {
  const weight = 1 - offset * offset;
  return weight > 1e-12 ? weight : 0;
}

export function outputGrid(points: Float64Array, { grid }: LocalLinearOptions): Float64Array {
  return grid ? risingGrid(grid).rising : evenlySpaced(...domainOf(points), 101);
}

export function usualBandwidths(grid: Float64Array): Float64Array {
  const length = grid[grid.length - 1] - grid[0];
  return logSpaced(0.05 * length, 0.5 * length, 10);
}

/** `fitAt` gives null for a bandwidth that leaves some grid point without a fit. `unit` is a scale for offsets. */
export function chooseBandwidth<Fit extends SmoothSummary>(
  grid: Float64Array,
  options: LocalLinearOptions,
  fitAt: (bandwidth: number, unit: number) => Fit | null,
): Fit & { readonly bandwidth: number } {
  const length = grid[grid.length - 1] - grid[0];
  const { bandwidth: given = usualBandwidths(grid) } = options;
  const candidates = typeof given === "number" ? [given] : Array.from(given ?? []);
  if (candidates.length === 0 || !candidates.every((value) => Number.isFinite(value) && value > 0))
    throw new SettingError(`bandwidth must be a number above 0, or a list of such; received ${given}.`);
  let best: (Fit & { bandwidth: number }) | undefined;
  for (const bandwidth of candidates) {
    const fit = fitAt(bandwidth, Math.min(bandwidth, length));
    if (fit && (!best || fit.gcv < best.gcv)) best = { ...fit, bandwidth };
  }
  if (best) return best;
  throw new DataError(
    `a bandwidth of ${Math.max(...candidates)} leaves a part of the grid with too few different points for a local fit. Give a wider bandwidth.`,
  );
}
