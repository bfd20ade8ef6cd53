// Errors of estimated components, as both papers define them.
import type { Matrix } from "@foldwise/core";
import type { Curve } from "@foldwise/functional";
import { rowOf } from "@foldwise/linalg";
import { mean } from "../../simulation/replicates.js";

export function integral(weights: Float64Array, first: Float64Array, second = first): number {
  let sum = 0;
  for (let j = 0; j < weights.length; j++) sum += weights[j] * first[j] * second[j];
  return sum;
}

export const minus = (first: Float64Array, second: Float64Array, factor = 1): Float64Array =>
  first.map((value, j) => value - factor * second[j]);

/** The integrated squared error of an eigenfunction under the better of its two signs, and that sign. */
export function functionError(
  estimate: Curve,
  truth: Float64Array,
  axis: Float64Array,
  weights: Float64Array,
): { error: number; sign: number } {
  const values = estimate.evaluate(axis);
  const sign = integral(weights, values, truth) < 0 ? -1 : 1;
  return { error: integral(weights, minus(values, truth, sign)), sign };
}

/** The mean over the samples of ∫error² over ∫truth², each summed over the sample's curves. */
export function relativeIse(
  estimates: readonly Matrix[],
  truths: readonly Matrix[],
  weights: Float64Array,
): number {
  const ratios = Array.from({ length: truths[0].rows }, (_, i) => {
    let [error, size] = [0, 0];
    for (const [p, truth] of truths.entries()) {
      error += integral(weights, minus(rowOf(estimates[p], i), rowOf(truth, i)));
      size += integral(weights, rowOf(truth, i));
    }
    return error / size;
  });
  return mean(ratios);
}

/** Of replicates that each hold the same figures. */
export const columnMeans = (runs: readonly (readonly number[])[]): number[] =>
  runs[0].map((_, k) => mean(runs.map((run) => run[k])));

export const listed = (values: readonly number[], decimals = 2): string =>
  values.map((value) => value.toFixed(decimals)).join(", ");

export const within = (values: readonly number[], targets: readonly number[], share: number): boolean =>
  values.every((value, k) => Math.abs(value / targets[k] - 1) <= share);
