import type { SettingSpec } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { checkGrid, checkRoughness, penaltyGrid, penaltyPath, ROUGHNESS } from "../../path/grids.js";
import { PATH_SETTINGS, type PathSettings, type TuningSettings } from "../../path/settings.js";

export interface PenalizedSplineSettings extends TuningSettings {
  /** Cubic B-splines on equal intervals. Default: 103, or 2 more than the curve has points. */
  readonly basisSize?: number;
  /** The weight of ∫β″², for an axis of length 1 and curves of variance 1. If not given, the best of `roughnesses`. */
  readonly roughness?: number;
  /** Largest first. */
  readonly roughnesses?: readonly number[];
  /** Default "bic", which needs no inner folds. */
  readonly criterion: "bic" | "cv";
}

export interface TruncatedLinearSettings extends PenalizedSplineSettings, PathSettings {
  /** Of the penalized spline that sets the groups' weights and starts the iteration. Default: its own best by BIC. */
  readonly pilotRoughness?: number;
  /** Of the bridge, above 0 and up to 1. Default 0.5. */
  readonly exponent: number;
  /** The relative change of the coefficients at which reweighting stops, and its most rounds. Defaults: 1e-9 and 5000. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

export const ROUGHNESSES: Grid = {
  ...ROUGHNESS,
  values: Array.from({ length: 16 }, (_, i) => Number(`1e-${i + 3}`)),
};
/** It ends at 0, the penalized spline. */
const PENALTIES = [...penaltyGrid(1e-8, 41), 0];

export const SPLINE_SETTINGS: Record<keyof PenalizedSplineSettings, SettingSpec> = {
  basisSize: {
    type: "integer",
    min: 4,
    max: 500,
    summary: "Cubic B-splines; 103 or what the curve allows, if not given",
  },
  roughness: { type: "number", min: 0, summary: "Weight of the slope's curvature; tuned if not given" },
  roughnesses: { type: "numbers", summary: "Such weights to choose from, largest first" },
  criterion: {
    type: "choice",
    choices: ["bic", "cv"],
    default: "bic",
    summary: "Tune by BIC or by inner folds",
  },
  ...TUNING_SETTINGS,
};

export const TRUNCATED_SETTINGS: Record<keyof TruncatedLinearSettings, SettingSpec> = {
  ...PATH_SETTINGS,
  ...SPLINE_SETTINGS,
  pilotRoughness: {
    type: "number",
    min: 0,
    summary: "Roughness of the first, uncut fit; by BIC if not given",
  },
  exponent: { type: "number", min: 0.01, max: 1, default: 0.5, summary: "Exponent of the group bridge" },
  tolerance: { type: "number", min: 1e-14, max: 0.1, default: 1e-9, summary: "Relative change to stop at" },
  maxIterations: { type: "integer", min: 1, default: 5000, summary: "Most reweightings for each penalty" },
};

export function checkTruncatedSettings(settings: TruncatedLinearSettings): void {
  checkRoughness(settings);
  checkGrid(settings.penalty, settings.penalties, { names: ["penalty", "penalties"], zero: true });
}

export const penaltiesOf = (settings: TruncatedLinearSettings): Grid => penaltyPath(settings, PENALTIES);
