// The papers' lists of basis sizes suit smooth slopes. Spectra often need more, so a default list grows while its top wins.
import { SettingError, type Warning } from "@foldwise/core";
import type { Backend } from "@foldwise/linalg";
import { type FeatureRule, type Features, splineFeatures } from "../features.js";
import type { BasisSettings } from "../types.js";
import { choose, edgeWarnings, type Trial } from "./trials.js";

export const LEAST_SIZE = 4;
export const MOST_SIZE = 1000;
/** From 2 to 15 intervals. */
export const FUN_PLS_SIZES: readonly number[] = Array.from({ length: 14 }, (_, i) => 5 + i);
const FURTHER_SIZES = [28, 40, 56, 80, 112, 160];
/** A winner at this share of the largest size tried, or more, is at the top of the list. */
const NEAR_TOP = 0.75;

export interface SizeGrid {
  /** Both ascend. */
  readonly first: readonly number[];
  readonly further: readonly number[];
  readonly given: boolean;
}

export function sizeGrid(
  { basisSize, basisSizes }: BasisSettings,
  usual: readonly number[],
  points: number,
): SizeGrid {
  const given = basisSize === undefined ? basisSizes : [basisSize];
  const needed = Math.max(...(given ?? [LEAST_SIZE]));
  if (needed > points)
    throw new SettingError(
      `a basis of ${needed} cubic B-splines needs as many points, and the curves have ${points}.`,
    );
  if (given) return { first: [...new Set(given)].sort((a, b) => a - b), further: [], given: true };
  const first = usual.filter((size) => size <= points);
  const further = FURTHER_SIZES.filter((size) => 2 * size <= points);
  return { first: first.length > 0 ? first : [LEAST_SIZE], further, given: false };
}

export interface SizedTrial extends Trial {
  readonly features: Features;
}

/** Default sizes that the axis cannot settle are passed over; a given one is refused. */
export function searchSizes(
  { first, further, given }: SizeGrid,
  rule: FeatureRule,
  backend: Backend,
  trialsOf: (features: Features) => Trial[],
): SizedTrial[] {
  const trials: SizedTrial[] = [];
  for (const size of [...first, ...further]) {
    if (further.includes(size) && !wantsLarger(trials)) break;
    const features = splineFeatures(rule, size, backend);
    if (features) trials.push(...trialsOf(features).map((trial) => ({ ...trial, features })));
    else if (given || trials.length === 0)
      throw new SettingError(
        `the ${rule.axis.length} points of the axis do not settle ${size} evenly spaced B-splines, as some of these ` +
          "cover too few points. Use a smaller basis, or resample the curves.",
      );
  }
  return trials;
}

/** Judged at the best count and at the highest. */
function wantsLarger(trials: readonly Trial[]): boolean {
  const { winners, components } = choose(trials);
  const largest = trials[trials.length - 1].candidate.basisSize;
  const judged = [winners[components - 1], winners[winners.length - 1]];
  return (
    largest < winners.length || judged.some(({ candidate }) => candidate.basisSize >= NEAR_TOP * largest)
  );
}

export function sizeWarnings({ basisSizes }: BasisSettings, size: number, points: number): Warning[] {
  return edgeWarnings(["basis size", "basisSizes"], size, basisSizes, [LEAST_SIZE, points]);
}
