// Functional principal components without smoothing: the eigenproblem of Q^½·K·Q^½, for quadrature weights Q.
import { type Backend, DataError, type Matrix } from "@foldwise/core";
import { gram, multiply, zeros } from "@foldwise/linalg";
import {
  eigenvalues,
  fixSigns,
  leadingEigen,
  orthonormalizeRow,
  positiveCount,
  tridiagonalise,
} from "@foldwise/linalg/toolkit";
import { type ComponentCount, countComponents } from "./component-count.js";

export interface EigenfunctionOptions extends ComponentCount {
  /** One for each of the J grid points, above 0. */
  readonly quadrature: Float64Array;
  /** In place of `components` and `share`: how many of the positive eigenvalues to keep. */
  readonly count?: (variances: Float64Array) => number;
}

export interface RowFpcaOptions extends EigenfunctionOptions {
  /** One for each curve; only their ratios matter. Default: equal. */
  readonly weights?: Float64Array | null;
  /** False takes the mean as zero. Default true. */
  readonly centre?: boolean;
  readonly backend?: Backend;
}

export interface Eigenfunctions {
  /** The variances of the K components kept, descending. */
  readonly values: Float64Array;
  /** K × J values on the grid, orthonormal under the quadrature, each with its largest entry positive. */
  readonly functions: Matrix;
  /** Every eigenvalue that is positive beyond rounding, kept or not. Shares are of their sum. */
  readonly allValues: Float64Array;
}

export interface RowFpca extends Eigenfunctions {
  readonly mean: Float64Array;
  /** N × K. */
  readonly scores: Matrix;
}

/** From a symmetric J × J covariance on the grid. Its negative eigenvalues are left out. */
export function fpcaOfCovariance(covariance: Matrix, options: EigenfunctionOptions): Eigenfunctions {
  const roots = rootsOf(options.quadrature, covariance.columns);
  const { vectors, ...variances } = leading(scaled(covariance, roots, roots), options);
  return { ...variances, functions: toFunctions(vectors, roots) };
}

/** From N × J curves, through the smaller of their two Gram matrices. Variances divide by N, or the weights' sum. */
export function fpcaOfRows(rows: Matrix, options: RowFpcaOptions): RowFpca {
  const { quadrature, centre = true, backend } = options;
  const roots = rootsOf(quadrature, rows.columns);
  const weights = options.weights ?? new Float64Array(rows.rows).fill(1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  if (!(total > 0))
    throw new DataError("principal components need 1 or more curves of positive weight; received none.");
  const shares = weights.map((weight) => weight / total);
  const mean = centre ? meanOf(rows, shares) : new Float64Array(rows.columns);
  const z = scaled(rows, shares.map(Math.sqrt), roots, mean);
  const dual = rows.rows < rows.columns;
  const { vectors, ...variances } = leading(gram(z, { ofRows: dual, backend }), options);
  const directions = dual ? multiply(vectors, z, { backend }) : vectors;
  if (dual) for (let k = 0; k < directions.rows; k++) orthonormalizeRow(directions, k);
  const functions = toFunctions(directions, roots);
  const scores = multiply(scaled(rows, null, quadrature, mean, z), functions, { transposeB: true, backend });
  return { ...variances, functions, mean, scores };
}

function rootsOf(quadrature: Float64Array, points: number): Float64Array {
  if (quadrature.length !== points)
    throw new DataError(`there are ${quadrature.length} quadrature weights for ${points} points.`);
  const bad = quadrature.findIndex((weight) => !(weight > 0));
  if (bad >= 0)
    throw new DataError(`quadrature weight ${bad + 1} is ${quadrature[bad]}; it must be above 0.`);
  return quadrature.map(Math.sqrt);
}

/** Summed as departures from the heaviest row, so that a constant column's mean is exact. */
function meanOf({ rows, columns, data }: Matrix, shares: Float64Array): Float64Array {
  const origin = columns * shares.reduce((most, share, i) => (share > shares[most] ? i : most), 0);
  const sums = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) sums[j] += shares[i] * (data[i * columns + j] - data[origin + j]);
  }
  return sums.map((sum, j) => data[origin + j] + sum);
}

/** downᵢ·(xᵢⱼ − meanⱼ)·acrossⱼ. */
function scaled(
  { rows, columns, data }: Matrix,
  down: Float64Array | null,
  across: Float64Array,
  mean: Float64Array = new Float64Array(columns),
  out = zeros(rows, columns),
): Matrix {
  for (let i = 0; i < rows; i++) {
    const factor = down ? down[i] : 1;
    for (let j = 0; j < columns; j++)
      out.data[i * columns + j] = factor * (data[i * columns + j] - mean[j]) * across[j];
  }
  return out;
}

function leading(
  symmetric: Matrix,
  options: EigenfunctionOptions,
): Omit<Eigenfunctions, "functions"> & { vectors: Matrix } {
  const reduced = tridiagonalise(symmetric);
  const all = eigenvalues(reduced);
  const allValues = all.slice(0, positiveCount(all));
  const count = options.count?.(allValues) ?? countComponents(allValues, options);
  return { ...leadingEigen(reduced, count), allValues };
}

function toFunctions(directions: Matrix, roots: Float64Array): Matrix {
  return fixSigns(
    scaled(
      directions,
      null,
      roots.map((root) => 1 / root),
    ),
  );
}
