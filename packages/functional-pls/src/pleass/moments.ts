// The moments that PLEASS and PACE work from: estimated from the pooled readings, or given.
import {
  DataError,
  type DataSet,
  type FitContext,
  type Matrix,
  SettingError,
  type Warning,
} from "@foldwise/core";
import { observedMeans, rowPlace, trainingRows } from "@foldwise/core/toolkit";
import { quadratureWeights } from "@foldwise/functional";
import {
  domainOf,
  fpcaOfCovariance,
  likeliestMoments,
  rowReadings,
  sparseMoments,
  sparseWarnings,
} from "@foldwise/functional/toolkit";
import { rowOf, selectRows, toMatrix, transpose } from "@foldwise/linalg";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import { type KnownMoments, type PleassSettings, usesLikelihood } from "./settings.js";

export interface PleassBandwidths {
  readonly mean: number;
  readonly covariance: number;
  readonly variance: number;
  /** One for each response. */
  readonly crossCovariance: Float64Array;
}

/** Functions are values on `grid`, G rising points, and straight between them. */
export interface CurveMoments {
  readonly grid: Float64Array;
  readonly mean: Float64Array;
  /** The covariance is Σ λₖφₖ(s)φₖ(t), over the K eigenvalues that are positive. The functions are K × G. */
  readonly eigenvalues: Float64Array;
  readonly eigenfunctions: Matrix;
  readonly noiseVariance: number;
  readonly responseMeans: Float64Array;
  /** M × G. */
  readonly crossCovariance: Matrix;
  /** Absent if the moments were given. */
  readonly bandwidths?: PleassBandwidths;
}

export function momentsOf(
  data: DataSet,
  axis: Float64Array,
  settings: PleassSettings,
  progress: FitContext["progress"],
): CurveMoments & { readonly warnings: readonly Warning[] } {
  const rows = trainingRows(data);
  const { weights } = data;
  const odd = weights ? rows.find((row) => weights[row] !== weights[rows[0]]) : undefined;
  if (odd !== undefined) {
    throw new DataError(
      `Sparse curves cannot be weighted, since every reading counts once, but the weights of ${rowPlace(data, rows[0])} and ${rowPlace(data, odd)} differ.`,
    );
  }
  if (settings.moments)
    return { ...knownMoments(settings.moments, settings, observedMeans(data.y, null, rows)), warnings: [] };

  // The domain is that of the axis, not of these rows, so that it covers the held-out rows of a fold.
  const [low, high] = settings.domain ?? domainOf(axis);
  const subjects = Array.from(rows, (row) => rowReadings(rowOf(data.x, row), axis));
  for (const [i, { points }] of subjects.entries()) checkInside(points, low, high, rowPlace(data, rows[i]));
  const responses = selectRows(data.y, rows);
  const smoothed = sparseMoments(subjects, {
    grid: evenlySpaced(low, high, settings.gridSize),
    responses,
    bandwidths: {
      mean: settings.meanBandwidth,
      covariance: settings.covarianceBandwidth,
      crossCovariance: settings.crossCovarianceBandwidth,
      variance: settings.varianceBandwidth,
    },
  });
  const { noiseVariance: known } = settings;
  const estimated = usesLikelihood(settings)
    ? likeliestMoments(subjects, smoothed, { responses, noiseVariance: known, progress })
    : { ...smoothed, warnings: [] };
  const noise = known === undefined ? estimated : { noiseVariance: known };
  const { grid, mean, eigenvalues, eigenfunctions, responseMeans, crossCovariance, bandwidths } = estimated;
  return {
    grid,
    mean,
    eigenvalues,
    eigenfunctions,
    noiseVariance: noise.noiseVariance,
    responseMeans,
    crossCovariance,
    bandwidths: { ...bandwidths, crossCovariance: Float64Array.from(bandwidths.crossCovariance) },
    warnings: [...sparseWarnings(subjects, noise), ...estimated.warnings],
  };
}

export function checkInside(points: ArrayLike<number>, low: number, high: number, place: string): void {
  const outside = Array.from(points).find((point) => point < low || point > high);
  if (outside !== undefined) {
    throw new DataError(
      `${place} has a reading at ${outside}, outside the model's domain, ${low} to ${high}. Leave it out, or fit with a wider domain.`,
    );
  }
}

function knownMoments(
  records: readonly KnownMoments[],
  { noiseVariance, responseMeans }: PleassSettings,
  trainingMeans: Float64Array,
): CurveMoments {
  const needOnePerResponse = (name: string, { length }: readonly number[]): void => {
    if (length !== trainingMeans.length)
      throw new SettingError(
        `${name} has ${length} entries, but there are ${trainingMeans.length} responses.`,
      );
  };
  for (const [i, { crossCovariance }] of records.entries())
    needOnePerResponse(`moments, record ${i + 1}: crossCovariance`, crossCovariance);
  if (responseMeans) needOnePerResponse("responseMeans", responseMeans);
  const grid = Float64Array.from(records, ({ at }) => at);
  const covariance = toMatrix(records.map((record) => record.covariance));
  const { values, functions } = fpcaOfCovariance(covariance, { quadrature: quadratureWeights(grid) });
  return {
    grid,
    mean: Float64Array.from(records, ({ mean }) => mean),
    eigenvalues: values,
    eigenfunctions: functions,
    noiseVariance: noiseVariance as number,
    responseMeans: Float64Array.from(responseMeans ?? trainingMeans),
    crossCovariance: transpose(toMatrix(records.map((record) => record.crossCovariance))),
  };
}

/** U, K × G, with covariance UᵀU: a curve is its mean plus zᵀU, for K uncorrelated z of variance 1. */
export function covarianceRoot({ eigenvalues, eigenfunctions }: CurveMoments): Matrix {
  const { columns, data } = eigenfunctions;
  return {
    ...eigenfunctions,
    data: data.map((value, at) => value * Math.sqrt(eigenvalues[Math.floor(at / columns)])),
  };
}

/** Each column of `functions` times its factor. */
export function timesColumns(functions: Matrix, factors: Float64Array): Matrix {
  return { ...functions, data: functions.data.map((value, at) => value * factors[at % factors.length]) };
}
