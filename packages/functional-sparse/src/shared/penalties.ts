// Penalty grids, and the settings that every method here has.
import { type PathLabels, SettingError, type SettingSpec } from "@foldwise/core";
import { logSpaced } from "@foldwise/linalg/toolkit";

export interface TuningSettings {
  /** Folds for tuning. Default 5. */
  readonly innerFolds: number;
  /** Seed of those folds. Default 1. */
  readonly seed: number;
}

export interface PathSettings {
  /** One penalty, as a share of the least that drops every predictor. */
  readonly penalty?: number;
  /** A path of such shares, largest first. */
  readonly penalties?: readonly number[];
}

export interface SolverSettings {
  /** The largest breach of the optimality conditions, as a share of the largest gradient at zero. */
  readonly tolerance: number;
  /** For each penalty. */
  readonly maxIterations: number;
}

export const TUNING_SETTINGS: Record<keyof TuningSettings, SettingSpec> = {
  innerFolds: { type: "integer", min: 2, default: 5, summary: "Folds for tuning" },
  seed: { type: "integer", min: 0, max: 2 ** 32 - 1, default: 1, summary: "Seed of the folds for tuning" },
};

export const PATH_SETTINGS: Record<keyof PathSettings, SettingSpec> = {
  penalty: {
    type: "number",
    summary: "As a share of the least that drops every predictor; tuned if not given",
  },
  penalties: { type: "numbers", summary: "The path of such shares, largest first" },
};

export const SOLVER_SETTINGS: Record<keyof SolverSettings, SettingSpec> = {
  tolerance: {
    type: "number",
    min: 1e-14,
    max: 0.1,
    default: 1e-8,
    summary: "Largest relative breach of the optimality conditions",
  },
  maxIterations: { type: "integer", min: 1, default: 20_000, summary: "Most iterations for each penalty" },
};

/** `count` shares in equal ratios from 1 down to `least`. */
export function penaltyGrid(least: number, count: number): readonly number[] {
  return Array.from(logSpaced(1, least, count));
}

/** The one value given, else the list given, else the usual list. */
export function gridOf(
  one: number | undefined,
  list: readonly number[] | undefined,
  usual: readonly number[],
): readonly number[] {
  return one === undefined ? (list ?? usual) : [one];
}

/** The falling values of a setting that is tuned, with its name and that of its list. */
export interface Grid {
  readonly name: string;
  readonly list: string;
  readonly values: readonly number[];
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

export function penaltyLabel(value: number): string {
  const rounded = Number(value.toPrecision(3));
  return rounded > 0 && rounded < 1e-3 ? rounded.toExponential() : String(rounded);
}

export function penaltyLabels(values: readonly number[], name = "Penalty"): PathLabels {
  return { name, labels: values.map(penaltyLabel) };
}
