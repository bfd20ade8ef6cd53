// PACE (Yao, Müller and Wang 2005): components of the pooled covariance, and scores by conditional expectation.
import { DataError, type Warning } from "@foldwise/core";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import { gridCurve } from "../curves/curve.js";
import type { CurveRows } from "../face/curve-sums.js";
import type { Prior } from "../fpca/prior.js";
import { checkPaceSettings } from "../fpca/settings.js";
import type { FpcaSettings, FpcaSmoothing } from "../fpca/types.js";
import { domainOf } from "../grids/grid.js";
import { likeliestMoments } from "./likeliest-moments.js";
import { sparseMoments } from "./moments.js";
import { rowReadings } from "./readings.js";
import { sparseWarnings } from "./warnings.js";

const GRID_POINTS = 101;

export interface Pace {
  readonly grid: Float64Array;
  /** With every component of positive variance. */
  readonly prior: Prior;
  readonly smoothing: FpcaSmoothing;
  readonly warnings: readonly Warning[];
}

export function pace({ axis, shares, row, progress }: CurveRows, settings: FpcaSettings): Pace {
  checkPaceSettings(settings);
  const { bandwidth, meanBandwidth, components } = settings;
  const counted = Array.from(shares.keys()).filter((i) => shares[i] > 0);
  if (counted.some((i) => shares[i] !== shares[counted[0]]))
    throw new DataError("the method pace counts every reading once, and takes no unequal weights.");
  const grid = evenlySpaced(...domainOf(axis), GRID_POINTS);
  progress?.({ stage: "smoothers", done: 0, total: 1 });
  const subjects = counted.map((i) => rowReadings(row(i), axis));
  const smoothed = sparseMoments(subjects, {
    grid,
    bandwidths: { covariance: bandwidth, mean: meanBandwidth },
  });
  const moments = likeliestMoments(subjects, smoothed, { components, progress });
  const { mean, eigenfunctions, eigenvalues, noiseVariance, bandwidths } = moments;
  const centre = gridCurve(grid, mean);
  return {
    grid,
    prior: { centre, basis: centre.basis, functions: eigenfunctions, variances: eigenvalues, noiseVariance },
    smoothing: { bandwidth: bandwidths.covariance, meanBandwidth: bandwidths.mean },
    warnings: [...sparseWarnings(subjects, moments), ...moments.warnings],
  };
}
