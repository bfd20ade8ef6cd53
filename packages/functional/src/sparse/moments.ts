// Moments of curves that were read a few times each, by local linear smoothers of the pooled readings
// (Yao, Müller and Wang 2005). Every reading, or pair of readings, counts once.
import { DataError, type Matrix } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { gram, rowOf, zeros } from "@foldwise/linalg";
import { addScaled, dot, evenlySpaced } from "@foldwise/linalg/toolkit";
import type { Curve } from "../curves/curve.js";
import type { Surface } from "../curves/surface.js";
import { fpcaOfCovariance } from "../fpca/plain.js";
import { quadratureWeights } from "../grids/quadrature.js";
import { type LocalLinearOptions, outputGrid, usualBandwidths } from "../smoothing/bandwidth.js";
import { localLinearCovariance } from "../smoothing/local-covariance.js";
import { smoothLocalLinear } from "../smoothing/local-linear.js";
import type { Readings } from "../smoothing/pair-sums.js";

/** Half-widths of the kernels, in the units of the points. */
export interface SparseBandwidths<Width = number> {
  readonly mean: Width;
  readonly covariance: Width;
  /** Of the squared residuals, which give the noise. */
  readonly variance: Width;
}

type Candidates = LocalLinearOptions["bandwidth"];

export interface SparseMomentOptions extends Pick<LocalLinearOptions, "grid"> {
  /** Each is a value or a list to choose from. Default: by GCV, from 0.05 to 0.5 of the grid's length, and lower for dense curves. */
  readonly bandwidths?: Partial<SparseBandwidths<Candidates>> & { readonly crossCovariance?: Candidates };
  /** N × M scalars, one row a subject, to give cross-covariances. */
  readonly responses?: Matrix;
}

/** Functions are values on `grid`, G rising points, and straight between them. */
export interface SparseMoments {
  readonly grid: Float64Array;
  /** Trapezoid weights, in the units of the points. */
  readonly quadrature: Float64Array;
  readonly mean: Float64Array;
  /** G × G: the positive part of the smooth, Σ eigenvalueₖ·φₖ(s)·φₖ(t). */
  readonly covariance: Matrix;
  /** All K that are positive, descending. */
  readonly eigenvalues: Float64Array;
  /** K × G, orthonormal under the quadrature. */
  readonly eigenfunctions: Matrix;
  /** Of one reading; above 0. */
  readonly noiseVariance: number;
  /** The estimate was lower still, and `noiseVariance` is the least allowed. */
  readonly noiseOnFloor?: boolean;
  /** M; empty without responses. */
  readonly responseMeans: Float64Array;
  /** M × G. */
  readonly crossCovariance: Matrix;
  readonly bandwidths: SparseBandwidths & { readonly crossCovariance: readonly number[] };
}

/** The noise is at least this share of the readings' variance, so that their covariance can be inverted. */
export const LEAST_NOISE = 1e-3;
/** Shares of the grid's length to fall back on where few subjects were read near both ends. */
const WIDER = [0.7, 1, 1.5];

export function sparseMoments(
  subjects: readonly Readings[],
  options: SparseMomentOptions = {},
): SparseMoments {
  const { bandwidths = {}, responses = zeros(subjects.length, 0) } = options;
  const points = Float64Array.from(subjects.flatMap((subject) => Array.from(subject.points)));
  const values = Float64Array.from(subjects.flatMap((subject) => Array.from(subject.values)));
  const owners = subjects.flatMap((subject, i) => Array.from(subject.points, () => i));
  const grid = outputGrid(points, options);
  const usual = defaultWidths(grid, points.length / subjects.length);
  const smooth = (what: string, of: Float64Array, given: Candidates): ReturnType<typeof smoothLocalLinear> =>
    widening(what, grid, given, usual, (settings) => smoothLocalLinear(points, of, settings));

  const mean = smooth("the mean", values, bandwidths.mean);
  const residuals = values.map((value, r) => value - mean.fitted[r]);
  let end = 0;
  const centred = subjects.map(({ points: own }) => {
    end += own.length;
    return { points: own, values: residuals.subarray(end - own.length, end) };
  });
  const products = widening("the covariance", grid, bandwidths.covariance, usual, (settings) =>
    localLinearCovariance(centred, settings),
  );
  const squares = residuals.map((residual) => residual * residual);
  const variance = smooth("the variance", squares, bandwidths.variance);
  const meanSquare = dot(residuals, 0, residuals, 0, residuals.length) / residuals.length;
  if (!(meanSquare > 1e-24 * (dot(values, 0, values, 0, values.length) / values.length)))
    throw new DataError("the readings do not vary about their mean curve.");

  const responseMeans = new Float64Array(responses.columns);
  for (let i = 0; i < responses.rows; i++)
    addScaled(responseMeans, 0, 1 / responses.rows, rowOf(responses, i), 0, responses.columns);
  const crossCovariance = zeros(responses.columns, grid.length);
  const crossWidths = Array.from(responseMeans, (centre, m) => {
    const crossed = residuals.map((e, r) => e * (responses.data[owners[r] * responses.columns + m] - centre));
    const { curve, bandwidth } = smooth("the cross-covariance", crossed, bandwidths.crossCovariance);
    rowOf(crossCovariance, m).set(curve.coefficients);
    return bandwidth;
  });

  const quadrature = quadratureWeights(grid);
  const { values: eigenvalues, functions } = fpcaOfCovariance(products.surface.coefficients, { quadrature });
  const root = functions.data.map(
    (value, at) => value * Math.sqrt(eigenvalues[Math.floor(at / grid.length)]),
  );
  const excess = diagonalExcess(variance.curve, products.surface);
  return {
    grid,
    quadrature,
    mean: mean.curve.coefficients,
    covariance: gram({ ...functions, data: root }),
    eigenvalues,
    eigenfunctions: functions,
    noiseVariance: Math.max(excess, LEAST_NOISE * meanSquare),
    noiseOnFloor: excess <= LEAST_NOISE * meanSquare,
    responseMeans,
    crossCovariance,
    bandwidths: {
      mean: mean.bandwidth,
      covariance: products.bandwidth,
      variance: variance.bandwidth,
      crossCovariance: crossWidths,
    },
  };
}

/** The smoothers' own list, which goes on down while a half-width spans a step of the grid and two of a subject's readings. */
function defaultWidths(grid: Float64Array, readings: number): number[] {
  const widths = Array.from(usualBandwidths(grid));
  const ratio = widths[0] / widths[1];
  const least = (grid[grid.length - 1] - grid[0]) * Math.max(1 / (grid.length - 1), 2 / readings);
  while (widths[0] * ratio >= least) widths.unshift(widths[0] * ratio);
  return widths;
}

/** Tries wider kernels if none of the default ones covers the grid. Given ones are never changed. */
function widening<Fit>(
  place: string,
  grid: Float64Array,
  bandwidth: Candidates,
  usual: Candidates,
  fit: (settings: LocalLinearOptions) => Fit,
): Fit {
  return withPlace(place, () => {
    try {
      return fit({ grid, bandwidth: bandwidth ?? usual });
    } catch (error) {
      if (bandwidth !== undefined || !(error instanceof DataError)) throw error;
      return fit({ grid, bandwidth: WIDER.map((share) => share * (grid[grid.length - 1] - grid[0])) });
    }
  });
}

/** The mean of variance(t) − covariance(t, t) over the middle half of the domain, away from the smoothers' edges. */
function diagonalExcess(variance: Curve, covariance: Surface): number {
  const [low, high] = variance.domain;
  const middle = evenlySpaced(low + (high - low) / 4, high - (high - low) / 4, 51);
  const diagonal = covariance.evaluatePairs(middle, middle);
  const excess = variance.evaluate(middle).map((value, j) => value - diagonal[j]);
  return dot(quadratureWeights(middle), 0, excess, 0, middle.length) / ((high - low) / 2);
}
