// The two models between which a fit lies: one constant for all points, and one value for each.
import { dot } from "@foldwise/linalg/toolkit";
import type { Density, Family } from "../families/family.js";
import { emptyDerivatives, evaluatePoints, type Observations, total } from "./likelihood.js";

const MOST_STEPS = 200;
const LEAST_GAIN = 1e-10;

interface Summit {
  readonly at: number;
  readonly value: number;
}

/** Newton's method with halving, on a function that writes its value, slope and negative curvature to `out`. */
function climb(evaluate: (at: number) => void, out: Float64Array, start: number): Summit {
  evaluate(start);
  let [at, value, slope] = [start, out[0], out[1]];
  // Far out, ℓ is a straight line and Newton's step has no end.
  const newtonStep = (): number => slope / Math.max(Math.abs(out[2]), Math.abs(slope) / (5 + Math.abs(at)));
  let step = newtonStep();
  for (let round = 0; round < MOST_STEPS && step * slope > LEAST_GAIN; round++) {
    evaluate(at + step);
    if (out[0] > value) {
      [at, value, slope] = [at + step, out[0], out[1]];
      step = newtonStep();
    } else step /= 2;
  }
  return { at, value };
}

/** The best constant to add to the offset. */
export function fitConstant(family: Family, density: Density, observations: Observations): Summit {
  const { y, trials, offset, weights } = observations;
  const [link, derivatives, out] = [offset.slice(), emptyDerivatives(y.length), new Float64Array(3)];
  const weighted = (values: Float64Array): number => dot(values, 0, weights, 0, y.length);
  function evaluate(constant: number): void {
    for (let m = 0; m < y.length; m++) link[m] = offset[m] + constant;
    out[0] = evaluatePoints(density, observations, link, derivatives);
    out[1] = total(derivatives.score);
    out[2] = total(derivatives.weight);
  }
  return climb(evaluate, out, family.link(weighted(y) / weighted(trials)) - weighted(offset) / y.length);
}

function saturated(family: Family, density: Density, { y, trials, weights }: Observations): number {
  const out = new Float64Array(4);
  const counts = new Map<number, number>();
  let m = 0;
  const evaluate = (link: number): void => density.at(y[m], link, trials[m], out);
  let sum = 0;
  for (; m < y.length; m++) {
    if (trials[m] === 0) continue;
    // Counts repeat. Where trials vary, y ≤ trials, so this key tells the pairs apart.
    const key = Number.isInteger(y[m]) ? (trials[m] * (trials[m] + 1)) / 2 + y[m] : null;
    const best =
      (key === null ? undefined : counts.get(key)) ??
      climb(evaluate, out, family.link(y[m] / trials[m])).value;
    if (key !== null) counts.set(key, best);
    sum += weights[m] * best;
  }
  return sum;
}

/** 1 − deviance / the constant's deviance, both at the fitted family parameters. `fitted` is from `evaluatePoints`. */
export function devianceExplained(
  family: Family,
  density: Density,
  observations: Observations,
  fitted: number,
): number {
  const least = fitConstant(family, density, observations).value;
  const room = saturated(family, density, observations) - least;
  return room > 0 ? (fitted - least) / room : 0;
}
