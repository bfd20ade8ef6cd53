/** Scores that differ by less than this share are equal but for rounding, which must not buy complexity. */
const ROUNDING = 1e-9;
/** An exact fit leaves a relative error of rounding alone, of which no share means anything. */
export const EXACT_FIT = 1e-11;

export interface TieRule {
  readonly slack?: number;
  /** Differences below this are ties too. */
  readonly floor?: number;
}

export function leastOf(scores: readonly number[]): number {
  return scores.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
}

/** The first of the scores that tie with the least. */
export function firstLeast(scores: readonly number[], { slack = 0, floor = 0 }: TieRule): number {
  const least = leastOf(scores);
  const margin = Number.isFinite(least) ? Math.max(slack, ROUNDING) * Math.abs(least) + floor : 0;
  return scores.findIndex((score) => score <= least + margin);
}
