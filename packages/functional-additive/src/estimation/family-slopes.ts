// How V answers to the family's parameters. With η held, that is a plain sum over the points, so differences serve.
import { dot } from "@foldwise/linalg/toolkit";
import type { Evaluation, Problem } from "./criterion.js";
import { constantPart, evaluatePoints, type PointDerivatives } from "./likelihood.js";

const STEP = 5e-4;

/** One entry for each free number ν. */
export interface FamilySlopes {
  readonly gradient: number[];
  /** The upper triangle of second derivatives, with η and Σ held. */
  readonly curvature: number[][];
  /** Φᵀ·∂u/∂ν. */
  readonly scores: Float64Array[];
  /** ∂ ln w/∂ν, averaged by leverage. */
  readonly growth: number[];
}

/** For each point: diag(ΦΣΦᵀ), and how ln|H| answers to its score. `spare` is scratch. */
export interface Influence {
  readonly leverage: Float64Array;
  readonly drift: Float64Array;
  readonly spare: PointDerivatives;
}

export function familySlopes(
  problem: Problem,
  { place, mode }: Evaluation,
  influence: Influence,
): FamilySlopes {
  const { system, family, observations } = problem;
  const { leverage, drift, spare } = influence;
  const free = place.subarray(problem.estimated.length);
  const slopes: FamilySlopes = { gradient: [], curvature: [], scores: [], growth: [] };
  if (free.length === 0) return slopes;

  /** Σ(ℓ − ½·leverage·w − ½·drift·u) after a step along each of `along`; it leaves u in `spare`. */
  function probe(sign: number, ...along: number[]): { value: number; trace: number } {
    const moved = free.map((value, k) => (along.includes(k) ? value + sign * STEP : value));
    const density = family.density(problem.familyParameters(moved));
    const likelihood =
      evaluatePoints(density, observations, mode.link, spare) + constantPart(density, observations);
    const trace = dot(leverage, 0, spare.weight, 0, leverage.length);
    return { value: likelihood - (trace + dot(drift, 0, spare.score, 0, drift.length)) / 2, trace };
  }
  const centre = probe(0);
  const ahead: number[] = [];
  for (let k = 0; k < free.length; k++) {
    const down = probe(-1, k);
    const before = system.transposedProduct(spare.score);
    const up = probe(1, k);
    ahead.push(up.value);
    slopes.gradient.push((up.value - down.value) / (2 * STEP));
    slopes.scores.push(
      system.transposedProduct(spare.score).map((after, i) => (after - before[i]) / (2 * STEP)),
    );
    slopes.growth.push((up.trace - down.trace) / (2 * STEP * centre.trace));
    slopes.curvature.push(new Array(free.length).fill(0));
    slopes.curvature[k][k] = (up.value - 2 * centre.value + down.value) / STEP ** 2;
    for (let j = 0; j < k; j++)
      slopes.curvature[j][k] = (probe(1, j, k).value - ahead[j] - ahead[k] + centre.value) / STEP ** 2;
  }
  return slopes;
}
