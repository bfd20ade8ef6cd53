// A summary as users see it: both bands, and the points that they and the false discovery rate flag.
import type { Mixing } from "./mixing.js";
import type { BandSettings } from "./settings.js";
import { levelOf, type Summary } from "./summary.js";

/** What the draws say of a function at each point of its grid. */
export interface Bands<Values = Float64Array> {
  readonly mean: Values;
  readonly deviation: Values;
  /** Holds each value with the stated confidence. */
  readonly pointwise: { readonly lower: Values; readonly upper: Values };
  /** Holds the whole function with the stated confidence. */
  readonly simultaneous: { readonly lower: Values; readonly upper: Values };
  /** Band scores (SimBaS): the least 1 − confidence at which the simultaneous band leaves out 0. */
  readonly scores: Values;
  /** 1 where the simultaneous band leaves out 0 and the mean exceeds `minimumEffect` in size, else 0. */
  readonly flagged: Values;
  /** The probability of exceeding `minimumEffect` in size; null without that setting. */
  readonly exceedance: Values | null;
  /** 1 where that holds at a Bayesian false discovery rate of 1 − confidence, else 0; null without the setting. */
  readonly discoveries: Values | null;
  /** At the worst point; null for draws that come from no chain. */
  readonly mixing: Mixing | null;
}

/** `arrange` gives each array its public shape, and must not return the array itself. */
export function bandsOf<Values>(
  { mean, deviation, lower, upper, critical, scores, exceedance, mixing }: Summary,
  { confidence, minimumEffect = 0 }: BandSettings,
  arrange: (values: Float64Array, meaning: "scores" | "other") => Values,
): Bands<Values> {
  const level = levelOf(confidence);
  const shaped = (values: Float64Array): Values => arrange(values, "other");
  const edge = (sign: number): Values =>
    shaped(mean.map((value, k) => value + sign * critical * deviation[k]));
  return {
    mean: shaped(mean),
    deviation: shaped(deviation),
    pointwise: { lower: shaped(lower), upper: shaped(upper) },
    simultaneous: { lower: edge(-1), upper: edge(1) },
    scores: arrange(scores, "scores"),
    flagged: shaped(scores.map((score, k) => Number(score <= level && Math.abs(mean[k]) > minimumEffect))),
    exceedance: exceedance && shaped(exceedance),
    discoveries: exceedance && shaped(discoveries(exceedance, level)),
    mixing: mixing && { ...mixing },
  };
}

/** The most points, taken by falling probability, whose mean of 1 − probability is at most `rate`; ties stay together. */
function discoveries(probabilities: Float64Array, rate: number): Float64Array {
  const falling = probabilities.slice().sort().reverse();
  let [threshold, falseOnes] = [Number.POSITIVE_INFINITY, 0];
  for (let count = 1; count <= falling.length; count++) {
    falseOnes += 1 - falling[count - 1];
    if (falseOnes > rate * count) break;
    if (falling[count] !== falling[count - 1]) threshold = falling[count - 1];
  }
  return probabilities.map((probability) => Number(probability >= threshold));
}

/** Runs of `shortest` or more flagged points, as their first and last index. */
export function runsOf(flagged: Float64Array, shortest: number): [number, number][] {
  const runs: [number, number][] = [];
  for (let k = 0, first = 0; k <= flagged.length; k++) {
    if (flagged[k] === 1) continue;
    if (k - first >= shortest) runs.push([first, k - 1]);
    first = k + 1;
  }
  return runs;
}
