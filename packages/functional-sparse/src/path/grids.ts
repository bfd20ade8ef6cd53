// The values that a setting is tuned over: their defaults, checks and labels.
import { type PathLabels, SettingError } from "@foldwise/core";
import { logSpaced } from "@foldwise/linalg/toolkit";
import type { Grid } from "@foldwise/validate/toolkit";
import type { PathSettings } from "./settings.js";

/** `count` shares in equal ratios from 1 down to `least`. */
export function penaltyGrid(least: number, count: number): readonly number[] {
  return Array.from(logSpaced(1, least, count));
}

/** The one value given, else the list given, else the usual grid, which alone may be extended. */
export function gridOf(one: number | undefined, list: readonly number[] | undefined, usual: Grid): Grid {
  const values = one === undefined ? list : [one];
  return values ? { ...usual, values, simpler: [], richer: [] } : usual;
}

/** A model's path is never extended: its positions must mean the same in every fold and in its file. */
export function penaltyPath({ penalty, penalties }: PathSettings, values: readonly number[]): Grid {
  return gridOf(penalty, penalties, { name: "penalty", list: "penalties", values, limits: [0, 1] });
}

/** On an axis of length 1 and for curves of variance 1, a roughness of 0.1 leaves little but straight lines. */
export const ROUGHNESS = { name: "roughness", list: "roughnesses", limits: [0, 0.1] } as const;

/** For a path whose best position will not become the model's, so that its ends are no finding: every value is past these limits. */
export function interim(path: Grid, isInterim = true): Grid {
  return isInterim ? { ...path, limits: [Number.POSITIVE_INFINITY, 0] } : path;
}

export interface GridRule {
  /** The settings for one value and for a list. */
  readonly names: readonly [string, string];
  readonly zero?: boolean;
  readonly most?: number;
}

/** Refuses a value beside its list, and lists that are empty, out of range or not falling. */
export function checkGrid(
  one: number | undefined,
  list: readonly number[] | undefined,
  { names, zero = false, most = Number.POSITIVE_INFINITY }: GridRule,
): void {
  if (one !== undefined && list) throw new SettingError(`give ${names[0]} or ${names[1]}, not both.`);
  const allowed = (value: number): boolean => (zero ? value >= 0 : value > 0) && value <= most;
  const range = `${zero ? "0 or more" : "above 0"}${Number.isFinite(most) ? ` and at most ${most}` : ""}`;
  if (one !== undefined && !allowed(one))
    throw new SettingError(`${names[0]} must be ${range}; received ${one}.`);
  if (
    !list ||
    (list.length > 0 && list.every((value, i) => allowed(value) && (i === 0 || value < list[i - 1])))
  )
    return;
  throw new SettingError(
    `${names[1]} must be one or more falling numbers, each ${range}; received [${list.join(", ")}].`,
  );
}

export function checkPath({ penalty, penalties }: PathSettings): void {
  checkGrid(penalty, penalties, { names: ["penalty", "penalties"] });
}

export function checkRoughness(settings: { roughness?: number; roughnesses?: readonly number[] }): void {
  checkGrid(settings.roughness, settings.roughnesses, { names: ["roughness", "roughnesses"], zero: true });
}

export function penaltyLabel(value: number): string {
  const rounded = Number(value.toPrecision(3));
  return rounded > 0 && rounded < 1e-3 ? rounded.toExponential() : String(rounded);
}

export function penaltyLabels(values: readonly number[], name = "Penalty"): PathLabels {
  return { name, labels: values.map(penaltyLabel) };
}
