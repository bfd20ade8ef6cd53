// The papers' lists of basis sizes suit smooth slopes. Spectra often need more, so a default list grows while its top wins.
import { SettingError } from "@foldwise/core";
import type { Backend } from "@foldwise/linalg";
import type { Grid } from "@foldwise/validate/toolkit";
import { type FeatureRule, type Features, splineFeatures } from "../features.js";
import { remembered } from "../remembered.js";
import type { BasisSettings } from "../types.js";

export const LEAST_SIZE = 4;
export const MOST_SIZE = 1000;
/** From 2 to 15 intervals. */
export const FUN_PLS_SIZES: readonly number[] = Array.from({ length: 14 }, (_, i) => 5 + i);
const FURTHER_SIZES = [28, 40, 56, 80, 112, 160];

export function sizeGrid(
  { basisSize, basisSizes }: BasisSettings,
  usual: readonly number[],
  points: number,
): Grid {
  const given = basisSize === undefined ? basisSizes : [basisSize];
  const needed = Math.max(...(given ?? [LEAST_SIZE]));
  if (needed > points)
    throw new SettingError(
      `a basis of ${needed} cubic B-splines needs as many points, and the curves have ${points}.`,
    );
  const grid = {
    name: "basisSize",
    label: "basis size",
    list: "basisSizes",
    limits: [LEAST_SIZE, points],
  } as const;
  if (given) return { ...grid, values: [...new Set(given)].sort((a, b) => a - b) };
  const values = points < usual[0] ? [LEAST_SIZE] : usual.filter((size) => size <= points);
  const simpler = values[0] > LEAST_SIZE ? [LEAST_SIZE] : [];
  // Past half the points, a basis hardly smooths the curves any more.
  const richer = FURTHER_SIZES.filter((size) => 2 * size <= points);
  return { ...grid, simpler, values, richer, limits: [LEAST_SIZE, points / 2] };
}

export interface Bases {
  readonly grid: Grid;
  /** Null for a size of the grid's extension that the axis cannot settle. */
  featuresAt(size: number): Features | null;
}

/** Default sizes that the axis cannot settle are passed over; a given one is refused. */
export function basesOf(
  settings: BasisSettings,
  usual: readonly number[],
  rule: FeatureRule,
  backend: Backend,
): Bases {
  const grid = sizeGrid(settings, usual, rule.axis.length);
  const featuresAt = remembered((size) => splineFeatures(rule, size, backend));
  const unsettled = grid.values.find((size, at) => !featuresAt(size) && (at === 0 || !grid.richer));
  if (unsettled === undefined)
    return { grid: { ...grid, values: grid.values.filter(featuresAt) }, featuresAt };
  throw new SettingError(
    `the ${rule.axis.length} points of the axis do not settle ${unsettled} evenly spaced B-splines, as some of these ` +
      "cover too few points. Use a smaller basis, or resample the curves.",
  );
}
