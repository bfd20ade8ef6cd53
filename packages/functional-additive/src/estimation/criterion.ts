// Laplace's approximation to the marginal likelihood: V = ℓ − ½θᵀSθ + ½ ln|S|₊ − ½ ln|H| + ½·nullity·ln 2π at the mode.
import type { Density, Family } from "../families/family.js";
import { constantPart, type Observations } from "./likelihood.js";
import type { Mode, ModeFinder } from "./mode.js";
import { type Penalty, sumPenalties } from "./penalties.js";
import type { System } from "./system.js";

/** V is a function of a place: ln λ for each penalty that is not given, then the family's free numbers. */
export interface Problem {
  readonly system: System;
  readonly observations: Observations;
  readonly family: Family;
  readonly penalties: readonly Penalty[];
  /** The indices of the penalties that are not given. */
  readonly estimated: readonly number[];
  readonly findMode: ModeFinder;
  familyParameters(free: Float64Array): readonly number[];
}

export interface Evaluation {
  readonly place: Float64Array;
  /** Every λ, and the diagonal of S. */
  readonly strengths: readonly number[];
  readonly penalty: Float64Array;
  readonly parameters: readonly number[];
  readonly density: Density;
  readonly mode: Mode;
  readonly value: number;
}

/** `start` is where the inner fit begins. Null if that fails. */
export function evaluate(problem: Problem, place: Float64Array, start: Float64Array): Evaluation | null {
  const strengths = problem.penalties.map(
    ({ given }, j) => given ?? Math.exp(place[problem.estimated.indexOf(j)]),
  );
  const penalty = sumPenalties(problem.system.size, problem.penalties, strengths);
  const parameters = problem.familyParameters(place.subarray(problem.estimated.length));
  const density = problem.family.density(parameters);
  const mode = problem.findMode(density, penalty, start);
  if (!mode) return null;
  const prior = penalty.reduce((sum, value) => sum + Math.log(value > 0 ? value : 2 * Math.PI), 0);
  const value =
    mode.penalised + constantPart(density, problem.observations) + (prior - mode.factor.logDeterminant) / 2;
  return Number.isFinite(value) ? { place, strengths, penalty, parameters, density, mode, value } : null;
}
