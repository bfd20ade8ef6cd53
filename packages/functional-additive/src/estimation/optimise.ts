// The outer fit: safeguarded Newton steps on V.
import { DataError, type FitContext } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { dot, symmetricEigen } from "@foldwise/linalg/toolkit";
import { type Correction, measureCorrection } from "./correction.js";
import { type Evaluation, evaluate, type Problem } from "./criterion.js";
import { type Derivatives, differentiator } from "./derivatives.js";

/** How far ln λ may go from its start, and how far anything goes in one step. */
const REACH = 25;
const LONGEST_STEP = 3;
const MOST_HALVINGS = 12;
/** The first rounds move only the family's parameters: under a wrong variance, weak terms would be smoothed away. */
const SETTLING_ROUNDS = 3;
/** Near the optimum, the Hessian is measured after so many rounds, or after two that gain under half of their promise. */
const MOST_DOUBT = 10;
const NEAR_GAIN = 0.5;
/** A search that can climb no further has converged if it hoped for no more than this. */
const ROUNDING_GAIN = 1e-4;

export interface Search extends Pick<FitContext, "progress"> {
  readonly place: Float64Array;
  readonly coefficients: Float64Array;
  readonly tolerance: number;
  readonly maxIterations: number;
}

export interface Optimum extends Evaluation {
  readonly converged: boolean;
  readonly iterations: number;
}

/** Along each eigenvector, the Newton step for the size of the curvature, so that it always climbs. */
function newtonStep({ gradient, hessian }: Derivatives, moving: readonly number[]): Float64Array {
  const step = new Float64Array(gradient.length);
  const size = moving.length;
  if (size === 0) return step;
  const part = zeros(size, size);
  part.data.set(moving.flatMap((j) => moving.map((k) => hessian.data[j * hessian.columns + k])));
  const { values, vectors } = symmetricEigen(part);
  for (let e = 0; e < size; e++) {
    const slope = moving.reduce((sum, j, k) => sum + gradient[j] * vectors.data[e * size + k], 0);
    const length = slope / Math.max(Math.abs(values[e]), Math.abs(slope) / LONGEST_STEP, 1e-9);
    for (const [k, j] of moving.entries()) step[j] += length * vectors.data[e * size + k];
  }
  return step;
}

/** As λ → ∞, V levels off like −1/λ, where Newton's steps are all 1. After two such steps, hurry. */
function hurried(step: Float64Array, previous: Float64Array, gradient: Float64Array): Float64Array {
  return step.map((length, j) => {
    const onTail = Math.abs(Math.abs(length) - 1) < 0.1 && length * previous[j] > 0.8;
    return onTail && length * gradient[j] > 0 && Math.abs(gradient[j]) < 0.05
      ? LONGEST_STEP * length
      : length;
  });
}

export function mustEvaluate(problem: Problem, place: Float64Array, start: Float64Array): Evaluation {
  const evaluation = evaluate(problem, place, start);
  if (evaluation) return evaluation;
  throw new DataError(
    "The penalised likelihood has no clear maximum. A term may predict the response perfectly, or the family may not suit it.",
  );
}

/** `from`, which must be the latest evaluation, is a second start within the same bounds. */
export function optimise(problem: Problem, search: Search, from?: Evaluation): Optimum {
  const { place: origin, tolerance, maxIterations } = search;
  const count = problem.estimated.length;
  const reach = origin.map((_, j) => (j < count ? REACH : problem.family.parameters[j - count].reach));
  const [lowest, highest] = [-1, 1].map((sign) => origin.map((value, j) => value + sign * reach[j]));
  const differentiate = differentiator(problem);

  function advance(
    { place, mode, value }: Evaluation,
    step: Float64Array,
    halvings: number,
  ): Evaluation | null {
    for (let halving = 0; halving <= halvings; halving++) {
      const next = place.map((at, j) =>
        Math.max(lowest[j], Math.min(highest[j], at + step[j] / 2 ** halving)),
      );
      const trial = evaluate(problem, next, mode.coefficients);
      if (trial && trial.value > value) return trial;
    }
    return null;
  }

  const stage = from ? "smoothing rounds, second start" : "smoothing rounds";
  let current = from ?? mustEvaluate(problem, origin, search.coefficients);
  let previous: Float64Array = new Float64Array(origin.length);
  let correction: Correction | undefined;
  let doubt = 0;
  for (let iterations = 0; ; iterations++) {
    search.progress?.({ stage, done: iterations, total: maxIterations });
    const { place, mode } = current;
    const finish = (converged: boolean): Optimum => ({
      ...mustEvaluate(problem, place, mode.coefficients),
      converged,
      iterations,
    });
    const quick = differentiate(current);
    if (doubt >= MOST_DOUBT)
      [correction, doubt] = [measureCorrection(problem, differentiate, current, quick), 0];
    const derivatives = correction?.(place, quick) ?? quick;
    const { gradient } = derivatives;
    const moving = [...place.keys()].filter((j) =>
      gradient[j] > 0 ? place[j] < highest[j] : place[j] > lowest[j],
    );
    const step = newtonStep(derivatives, moving);
    const gain = dot(step, 0, gradient, 0, step.length) / 2;
    if (gain < tolerance || iterations === maxIterations) return finish(gain < tolerance);

    const ofFamily = moving.filter((j) => j >= count);
    const settling = newtonStep(derivatives, iterations < SETTLING_ROUNDS ? ofFamily : []);
    const next =
      (settling.some((length) => Math.abs(length) > 0.5) ? advance(current, settling, 3) : null) ??
      advance(current, hurried(step, previous, gradient), gain < ROUNDING_GAIN ? 3 : MOST_HALVINGS);
    if (!next) return finish(gain < ROUNDING_GAIN);
    if (gain < NEAR_GAIN) doubt += next.value - current.value < gain / 2 ? MOST_DOUBT / 2 : 1;
    previous = next.place.map((at, j) => at - place[j]);
    current = next;
  }
}
