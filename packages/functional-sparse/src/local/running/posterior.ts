// Each class's normal density of the signals at a time, and Bayes' rule between the two.
import { type Backend, DataError, type DataSet, type Matrix } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import { cholesky, dot, logDeterminant, solveLower } from "@foldwise/linalg/toolkit";
import { type CaseSums, meanCurves, poolCases } from "./mean-curves.js";
import { isRead, type Signals } from "./signals.js";

/** A residual variance below this share of a signal's mean square is rounding. */
const LEAST_VARIANCE = 1e-24;

export interface ClassDensity extends CaseSums {
  readonly name: string;
  /** Of the signals' residuals, for each unit of time where they are cumulative. */
  readonly covariance: Matrix;
}

export interface Posterior {
  readonly bandwidth: number;
  /** The class that the prior is for, then the other. */
  readonly classes: readonly ClassDensity[];
}

export interface Training {
  readonly signals: Signals;
  readonly data: DataSet;
  /** One for each row of the data. */
  readonly cases: CaseSums;
  readonly backend: Backend;
}

/** Σ is the mean of e·eᵀ over the class's cases and times, e being taken from the mean at the case's own prior. */
export function fitDensity(
  { signals, data, cases, backend }: Training,
  name: string,
  rows: readonly number[],
  bandwidth: number,
): ClassDensity | null {
  const pooled = poolCases(cases, rows, data.weights);
  const size = signals.curves.length;
  const [covariance, residual, squares] = [zeros(size, size), new Float64Array(size), new Float64Array(size)];
  const own = Float64Array.from(rows, (row) => cases.priors[row]);
  let [index, total] = [0, 0];
  for (const means of meanCurves(signals, pooled, bandwidth, own, backend)) {
    const weight = data.weights?.[rows[index]] ?? 1;
    const row = rowOf(data.x, rows[index++]);
    for (let j = 0; j < means.columns; j++) {
      if (!isRead(signals, row, j)) continue;
      scaledResidual(signals, row, means, j, residual);
      for (let c = 0; c < size; c++) {
        squares[c] += weight * (row[signals.curves[c].start + j] * signals.precisions[c][j]) ** 2;
        for (let d = 0; d < size; d++) covariance.data[c * size + d] += weight * (residual[c] * residual[d]);
      }
      total += weight;
    }
  }
  if (squares.some((sum, c) => !(covariance.data[c * (size + 1)] > LEAST_VARIANCE * sum))) return null;
  for (let at = 0; at < size * size; at++) covariance.data[at] /= total;
  return cholesky(covariance) && { ...pooled, name, covariance };
}

function scaledResidual(
  signals: Signals,
  row: Float64Array,
  means: Matrix,
  j: number,
  out: Float64Array,
): void {
  for (let c = 0; c < out.length; c++)
    out[c] =
      (row[signals.curves[c].start + j] - means.data[c * means.columns + j]) * signals.precisions[c][j];
}

/** N × times: the log odds of the prior's class. They start at the prior's, and stand still through gaps. */
export function runningOdds(
  signals: Signals,
  { bandwidth, classes }: Posterior,
  x: Matrix,
  priors: Float64Array,
  backend: Backend,
): Matrix {
  const odds = zeros(x.rows, signals.axis.length);
  const residual = new Float64Array(signals.curves.length);
  for (const [side, density] of classes.entries()) {
    const factor = cholesky(density.covariance);
    if (!factor) throw new DataError(`the covariance of class "${density.name}" is singular.`);
    const [volume, half] = [logDeterminant(factor), side === 0 ? -0.5 : 0.5];
    let i = 0;
    for (const means of meanCurves(signals, density, bandwidth, priors, backend)) {
      const [row, out] = [rowOf(x, i), rowOf(odds, i++)];
      let deviance = 0;
      for (const j of signals.order) {
        if (isRead(signals, row, j)) {
          scaledResidual(signals, row, means, j, residual);
          solveLower(factor, residual);
          deviance = volume + dot(residual, 0, residual, 0, residual.length);
        }
        out[j] += half * deviance;
      }
    }
  }
  for (const [i, prior] of priors.entries()) {
    const before = Math.log(prior / (1 - prior));
    for (let j = 0; j < odds.columns; j++) odds.data[i * odds.columns + j] += before;
  }
  return odds;
}
