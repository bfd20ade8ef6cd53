// All that is kept of the draws of one function, found in a single pass over its points.
import type { State, StateReader } from "@foldwise/core";
import { quantileOfSorted } from "@foldwise/core/statistics";
import { type Mixing, mixingOf, worstMixing } from "./mixing.js";
import type { BandSettings } from "./settings.js";

/** Each array has one value for each point. */
export interface Summary {
  readonly mean: Float64Array;
  readonly deviation: Float64Array;
  /** The pointwise band. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The simultaneous band is mean ± critical·deviation. */
  readonly critical: number;
  readonly scores: Float64Array;
  /** P(|value| > minimumEffect), if that is given. */
  readonly exceedance: Float64Array | null;
  readonly mixing: Mixing | null;
}

export interface SummaryOptions extends BandSettings {
  /** How many chains the draws come from; null for independent draws. */
  readonly chains: number | null;
}

/** Mixing is judged at no more points of a function than this, evenly spread. */
const MOST_JUDGED = 1000;
/** A deviation this small a share of the mean is rounding. */
const ROUNDING = 1e-13;

/** 1 − confidence, raised so that rounding cannot put a share of exactly that above it. */
export const levelOf = (confidence: number): number => 1 - confidence + 1e-12;

/** `rows` yields all draws of each point in turn; each row is copied before the next is asked for. */
export function summarise(
  rows: Iterable<Float64Array>,
  { points, draws }: { readonly points: number; readonly draws: number },
  { confidence, minimumEffect, chains }: SummaryOptions,
): Summary {
  const [mean, deviation, lower, upper] = Array.from({ length: 4 }, () => new Float64Array(points));
  const exceedance = minimumEffect === undefined ? null : new Float64Array(points);
  const farthest = new Float64Array(draws);
  const scratch = new Float64Array(draws);
  const stride = Math.ceil(points / MOST_JUDGED);
  let mixing: Mixing | null = null;
  let point = 0;
  for (const row of rows) {
    [mean[point], deviation[point]] = meanAndDeviation(row);
    if (deviation[point] > 0) {
      raiseFarthest(farthest, row, mean[point], deviation[point]);
      if (chains !== null && point % stride === 0) {
        scratch.set(row);
        mixing = worstMixing([mixing, mixingOf(scratch, chains)]);
      }
    }
    scratch.set(row);
    scratch.sort();
    lower[point] = quantileOfSorted(scratch, (1 - confidence) / 2);
    upper[point] = quantileOfSorted(scratch, (1 + confidence) / 2);
    if (exceedance) exceedance[point] = shareBeyond(row, minimumEffect ?? 0);
    point++;
  }
  const joint = simultaneous(farthest, mean, deviation, confidence);
  return { mean, deviation, lower, upper, ...joint, exceedance, mixing };
}

/** `farthest` holds each draw's largest |value − mean|/deviation over the points, and is sorted in place. */
export function simultaneous(
  farthest: Float64Array,
  mean: Float64Array,
  deviation: Float64Array,
  confidence: number,
): Pick<Summary, "critical" | "scores"> {
  const draws = farthest.sort().length;
  return {
    // With this order statistic, a score is at most the level exactly where the band leaves out 0.
    critical: farthest[draws - 1 - Math.floor(levelOf(confidence) * draws)],
    scores: mean.map((value, k) =>
      value === 0 ? 1 : countFrom(farthest, Math.abs(value) / deviation[k]) / draws,
    ),
  };
}

function meanAndDeviation(row: Float64Array): [number, number] {
  let sum = 0;
  for (let g = 0; g < row.length; g++) sum += row[g] - row[0];
  const mean = row[0] + sum / row.length;
  let squares = 0;
  for (let g = 0; g < row.length; g++) squares += (row[g] - mean) * (row[g] - mean);
  const deviation = Math.sqrt(squares / (row.length - 1));
  return [mean, deviation > ROUNDING * Math.abs(mean) ? deviation : 0];
}

export function raiseFarthest(
  farthest: Float64Array,
  row: Float64Array,
  mean: number,
  deviation: number,
): void {
  for (let g = 0; g < row.length; g++) {
    const distance = Math.abs(row[g] - mean) / deviation;
    if (distance > farthest[g]) farthest[g] = distance;
  }
}

function shareBeyond(row: Float64Array, size: number): number {
  let count = 0;
  for (let g = 0; g < row.length; g++) if (Math.abs(row[g]) > size) count++;
  return count / row.length;
}

/** How many of the ascending values are `least` or more. */
function countFrom(sorted: Float64Array, least: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < least) low = middle + 1;
    else high = middle;
  }
  return sorted.length - low;
}

export function summaryState({ exceedance, mixing, ...always }: Summary): State {
  return { ...always, ...(exceedance && { exceedance }), ...(mixing && { mixing: { ...mixing } }) };
}

export function readSummary(saved: StateReader, points: number): Summary {
  const mixing = saved.has("mixing") ? saved.object("mixing") : null;
  return {
    mean: saved.vector("mean", points),
    deviation: saved.vector("deviation", points),
    lower: saved.vector("lower", points),
    upper: saved.vector("upper", points),
    critical: saved.number("critical"),
    scores: saved.vector("scores", points),
    exceedance: saved.has("exceedance") ? saved.vector("exceedance", points) : null,
    mixing: mixing && { rHat: mixing.number("rHat"), effectiveDraws: mixing.number("effectiveDraws") },
  };
}
