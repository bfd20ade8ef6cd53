// With heavy tails or binary data, what the quick Hessian leaves out can make the search zigzag. Differences of the exact
// gradient measure it, for the price of a fit along each coordinate.
import { type Evaluation, evaluate, type Problem } from "./criterion.js";
import type { Derivatives } from "./derivatives.js";

const STEP = 0.01;
/** Along a coordinate that is flatter than this, differences are noise. */
const FLAT = 1e-4;
/** A measurement says nothing of a coordinate that has since moved further. */
const LONGEST_MOVE = 0.9;

export type Correction = (place: Float64Array, quick: Derivatives) => Derivatives;

/** It spoils the mode of `at`, but for its coefficients. */
export function measureCorrection(
  problem: Problem,
  differentiate: (at: Evaluation) => Derivatives,
  at: Evaluation,
  { gradient, hessian }: Derivatives,
): Correction {
  const size = gradient.length;
  const missing = Array.from(gradient, (slope, j) => {
    if (Math.abs(slope) + Math.abs(hessian.data[j * (size + 1)]) < FLAT) return undefined;
    const nearby = evaluate(problem, at.place.with(j, at.place[j] + STEP), at.mode.coefficients);
    if (!nearby) return undefined;
    const there = differentiate(nearby);
    return there.gradient.map(
      (value, k) =>
        (value - gradient[k]) / STEP - (hessian.data[j * size + k] + there.hessian.data[j * size + k]) / 2,
    );
  });
  return (place, quick) => {
    const valid = missing.map((row, j) =>
      Math.abs(place[j] - at.place[j]) < LONGEST_MOVE ? row : undefined,
    );
    const data = quick.hessian.data.map((value, entry) => {
      const [j, k] = [Math.floor(entry / size), entry % size];
      const [row, column] = [valid[j], valid[k]];
      return row && column ? value + (row[k] + column[j]) / 2 : value;
    });
    return { ...quick, hessian: { ...quick.hessian, data } };
  };
}
