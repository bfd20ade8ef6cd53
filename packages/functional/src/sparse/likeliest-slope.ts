// A cross-covariance that is smoothed by itself need not agree with the covariance, and the slope, their quotient, then
// explodes along weak components. Here y = γᵀz + error, so that given the readings y has the mean γᵀẑ and the variance
// γᵀVγ + τ². The likeliest γ, by the EM algorithm, gives a cross-covariance γᵀU that cannot explain more than all of y.
import { rowOf } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import { invertInPlace, type Scores } from "./scores.js";

/** The gain in log likelihood for each subject that ends the search. Weak components move it little. */
const TOLERANCE = 1e-5;
const MOST_ROUNDS = 5000;

/** `y` is centred, and has an entry for each subject. */
export function likeliestSlope(
  { means, covariances }: Scores,
  y: Float64Array,
  checkpoint?: () => void,
): { slope: Float64Array; converged: boolean } {
  const { rows: subjects, columns: size } = means;
  const [slope, lean, score, crossed] = Array.from({ length: 4 }, () => new Float64Array(size));
  const squares = dot(y, 0, y, 0, subjects);
  if (squares === 0) return { slope, converged: true };
  const summed = new Float64Array(size * size);
  for (let i = 0; i < subjects; i++) addScaled(summed, 0, 1, rowOf(covariances, i), 0, summed.length);
  let [errorVariance, last] = [squares / subjects, Number.NEGATIVE_INFINITY];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    checkpoint?.();
    // Σ E[zzᵀ] and Σ E[z]·y, given the readings and y.
    const second = summed.slice();
    crossed.fill(0);
    let value = 0;
    for (let i = 0; i < subjects; i++) {
      for (let k = 0; k < size; k++) lean[k] = dot(covariances.data, (i * size + k) * size, slope, 0, size);
      const variance = dot(lean, 0, slope, 0, size) + errorVariance;
      const miss = y[i] - dot(means.data, i * size, slope, 0, size);
      value -= (Math.log(variance) + (miss * miss) / variance) / 2;
      for (let k = 0; k < size; k++) score[k] = means.data[i * size + k] + (lean[k] * miss) / variance;
      addProducts(second, score, lean, 1 / variance);
      addScaled(crossed, 0, y[i], score, 0, size);
    }
    if (value - last < TOLERANCE * subjects) return { slope, converged: true };
    last = value;
    invertInPlace(second, lean);
    for (let k = 0; k < size; k++) slope[k] = dot(second, k * size, crossed, 0, size);
    errorVariance = Math.max(squares - dot(slope, 0, crossed, 0, size), Number.EPSILON * squares) / subjects;
  }
  return { slope, converged: false };
}

/** Adds aaᵀ − weight·bbᵀ to the lower triangle. */
function addProducts(sum: Float64Array, a: Float64Array, b: Float64Array, weight: number): void {
  for (let k = 0; k < a.length; k++) {
    const [first, second] = [a[k], weight * b[k]];
    for (let l = 0; l <= k; l++) sum[k * a.length + l] += first * a[l] - second * b[l];
  }
}
