// Choosing among scored candidates. They are listed in order of preference, which settles ties.
import type { Warning } from "@foldwise/core";
import { gridEdgeWarning } from "@foldwise/validate/toolkit";
import type { SplineCandidate, SplineScore } from "../types.js";

export interface Trial {
  readonly candidate: SplineCandidate;
  /** Entry a − 1 is for a components; Infinity where there is no such model. */
  readonly scores: Float64Array;
}

/** Scores that differ by rounding alone are a tie. */
const TIE = 1 + 1e-9;

function firstLeast(scores: readonly number[]): number {
  const least = scores.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
  return scores.findIndex((score) => score <= least * TIE);
}

export interface Choice<T extends Trial> {
  /** The best for each count. A count that none could score takes the one before. */
  readonly winners: readonly T[];
  /** The lowest count of the least score. */
  readonly components: number;
}

export function choose<T extends Trial>(trials: readonly T[]): Choice<T> {
  const winners: T[] = [];
  for (let a = 0; a < trials[0].scores.length; a++) {
    const best = trials[firstLeast(trials.map(({ scores }) => scores[a]))];
    winners.push(a === 0 || Number.isFinite(best.scores[a]) ? best : winners[a - 1]);
  }
  return { winners, components: 1 + firstLeast(winners.map(({ scores }, a) => scores[a])) };
}

export function scoreTable(trials: readonly Trial[]): SplineScore[] {
  return trials
    .flatMap(({ candidate, scores }) =>
      Array.from(scores, (score, a) => ({ ...candidate, components: a + 1, score })),
    )
    .filter(({ score }) => Number.isFinite(score));
}

/** For a winner at an end of the list that a user gave, unless `limits` say that nothing lies beyond. */
export function edgeWarnings(
  [name, list]: readonly [name: string, list: string],
  value: number,
  given: readonly number[] | undefined,
  [least, most]: readonly [number, number],
): Warning[] {
  if (!given || new Set(given).size < 3) return [];
  if (value === Math.max(...given) && value < most)
    return [gridEdgeWarning(name, `${value}`, "largest", list)];
  if (value === Math.min(...given) && value > least)
    return [gridEdgeWarning(name, `${value}`, "smallest", list)];
  return [];
}
