// From the smoothed moments of sparse curves to the likeliest ones near them.
import type { Matrix, Progress, Warning } from "@foldwise/core";
import { gram, multiply, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { asRow, scaleRows } from "@foldwise/linalg/toolkit";
import { expandRows } from "../bases/design-products.js";
import { fpcaOfCovariance } from "../fpca/plain.js";
import { interpolationDesign } from "../grids/interpolation.js";
import type { Readings } from "../smoothing/pair-sums.js";
import { likeliestCovariance } from "./likeliest-covariance.js";
import { likeliestSlope } from "./likeliest-slope.js";
import { LEAST_NOISE, type SparseMoments } from "./moments.js";
import { subjectSums } from "./scores.js";

export interface LikelihoodOptions {
  /** As given to `sparseMoments`. */
  readonly responses?: Matrix;
  /** Of one reading, if it is known. */
  readonly noiseVariance?: number;
  /** Keep at least this many eigenfunctions, if there are so many. */
  readonly components?: number;
  readonly progress?: (progress: Progress) => void;
}

/** As many eigenfunctions are kept as a subject has readings, within these limits. More would pass noise off as signal. */
const [FEWEST_SHAPES, MOST_SHAPES] = [10, 20];
/** The noise starts at no less than this share of the variance, since EM is slow to leave 0. */
const LEAST_START = 0.05;

const NOT_CONVERGED: Warning = {
  code: "NOT_CONVERGED",
  message: "The likelihood of the curves' moments was still rising when its search ended.",
};

/** The mean, covariance, noise and cross-covariances of greatest likelihood that the leading eigenfunctions allow. */
export function likeliestMoments(
  subjects: readonly Readings[],
  smoothed: SparseMoments,
  options: LikelihoodOptions = {},
): SparseMoments & { readonly warnings: readonly Warning[] } {
  const { grid, quadrature, mean, eigenvalues, eigenfunctions, responseMeans } = smoothed;
  const { responses, noiseVariance: known, components = 0, progress } = options;
  if (eigenvalues.length === 0) return { ...smoothed, warnings: [] };
  const centred = subjects.map(({ points, values }) => {
    const fitted = expandRows(interpolationDesign(grid, Float64Array.from(points)), asRow(mean)).data;
    return { points, values: fitted.map((value, l) => values[l] - value) };
  });
  const usual = Math.round(subjects.reduce((sum, { points }) => sum + points.length, 0) / subjects.length);
  const wanted = Math.max(components, FEWEST_SHAPES, Math.min(usual, MOST_SHAPES));
  const kept = Math.min(wanted, eigenvalues.length);
  const start = scaleRows(rowRange(eigenfunctions, 0, kept), eigenvalues.slice(0, kept).map(Math.sqrt));
  const sums = subjectSums(centred, grid, start);
  const floor = (LEAST_NOISE * sums.squares) / sums.readings;
  const noise = {
    start: known ?? Math.max(smoothed.noiseVariance, (LEAST_START * sums.squares) / sums.readings),
    settle: (likeliest: number): number => known ?? Math.max(likeliest, floor),
  };
  const { shift, root, scores, noiseVariance, converged } = likeliestCovariance(sums, start, noise, progress);

  const slopes = zeros(responseMeans.length, kept);
  const settled = Array.from(responseMeans, (centre, m) => {
    const { data, columns } = responses as Matrix;
    const y = Float64Array.from(subjects, (_, i) => data[i * columns + m] - centre);
    const found = likeliestSlope(scores, y, () =>
      progress?.({ stage: "responses", done: m, total: columns }),
    );
    rowOf(slopes, m).set(found.slope);
    return found.converged;
  });
  const covariance = gram(root);
  const { values, functions } = fpcaOfCovariance(covariance, { quadrature });
  return {
    ...smoothed,
    mean: mean.map((value, g) => value + shift[g]),
    covariance,
    eigenvalues: values,
    eigenfunctions: functions,
    noiseVariance,
    noiseOnFloor: known === undefined && noiseVariance === floor,
    crossCovariance: slopes.rows > 0 ? multiply(slopes, root) : smoothed.crossCovariance,
    warnings: converged && settled.every(Boolean) ? [] : [NOT_CONVERGED],
  };
}
