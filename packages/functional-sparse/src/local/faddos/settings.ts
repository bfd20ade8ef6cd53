import { SettingError, type SettingSpec } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { checkGrid, gridOf, penaltyGrid, penaltyPath, ROUGHNESS } from "../../path/grids.js";
import {
  PATH_SETTINGS,
  type PathSettings,
  SOLVER_SETTINGS,
  type SolverSettings,
  type TuningSettings,
} from "../../path/settings.js";

export interface FdosSettings extends PathSettings, SolverSettings, TuningSettings {
  /** The part of the penalty that zeroes intervals; the rest drops whole predictors. If not given, the best of `lassoShares`. */
  readonly lassoShare?: number;
  readonly lassoShares?: readonly number[];
  /** The weight of ∫β″² beside ∫β² in a predictor's norm, on an axis of length 1. If not given, the best of `roughnesses`. */
  readonly roughness?: number;
  readonly roughnesses?: readonly number[];
  /** B-splines for each curve. Default: 30, or as many as it has points. */
  readonly basisSize?: number;
  /** Default 4. */
  readonly degree: number;
  /** "x", the default, first brings every predictor to the same variance. */
  readonly scale: "none" | "x";
}

export interface FaddosSettings extends FdosSettings {
  /** A predictor's weights are the sizes of its pilot slope to minus this power. Default 1. */
  readonly adaptivity: number;
  /** The pilot's weight of ∫β″², for curves of variance 1. Tuned if not given. */
  readonly pilotRoughness?: number;
}

const PENALTIES = penaltyGrid(1e-7, 36);
/** Beyond these, one of the method's two penalties is all but gone. */
const LASSO_SHARES: Grid = {
  name: "lassoShare",
  list: "lassoShares",
  values: [0.95, 0.75, 0.25],
  limits: [0.25, 0.95],
};
/** Further down, the solver may not converge on collinear curves such as spectra. */
const ROUGHNESSES: Grid = { ...ROUGHNESS, values: [1e-3, 1e-4, 1e-5], simpler: [0.1], richer: [1e-6] };

export const FDOS_SETTINGS: Record<keyof FdosSettings, SettingSpec> = {
  ...PATH_SETTINGS,
  penalty: { type: "number", summary: "As a share of one that drops every predictor; tuned if not given" },
  lassoShare: {
    type: "number",
    min: 0,
    max: 1,
    summary: "Part of the penalty that zeroes intervals; tuned if not given",
  },
  lassoShares: { type: "numbers", summary: "Such parts to choose from, largest first" },
  roughness: {
    type: "number",
    min: 0,
    summary: "Weight of curvature in a predictor's norm; tuned if not given",
  },
  roughnesses: { type: "numbers", summary: "Such weights to choose from, largest first" },
  basisSize: {
    type: "integer",
    min: 3,
    max: 500,
    summary: "B-splines for each curve; 30 or its points, if not given",
  },
  degree: { type: "integer", min: 2, max: 7, default: 4, summary: "Degree of the B-splines" },
  scale: {
    type: "choice",
    choices: ["none", "x"],
    default: "x",
    summary: "Whether every predictor gets the same variance",
  },
  ...SOLVER_SETTINGS,
  ...TUNING_SETTINGS,
};

export const FADDOS_SETTINGS: Record<keyof FaddosSettings, SettingSpec> = {
  ...FDOS_SETTINGS,
  adaptivity: { type: "number", min: 0, max: 4, default: 1, summary: "Power of the adaptive weights" },
  pilotRoughness: {
    type: "number",
    min: 1e-20,
    summary: "Weight of curvature in the pilot fit; tuned if not given",
  },
};

export function checkFdosSettings(settings: FdosSettings): void {
  checkGrid(settings.penalty, settings.penalties, { names: ["penalty", "penalties"], zero: true });
  checkGrid(settings.lassoShare, settings.lassoShares, {
    names: ["lassoShare", "lassoShares"],
    zero: true,
    most: 1,
  });
  checkGrid(settings.roughness, settings.roughnesses, { names: ["roughness", "roughnesses"], zero: true });
  const { basisSize, degree } = settings;
  if (basisSize !== undefined && basisSize <= degree)
    throw new SettingError(`basisSize must be above the degree, ${degree}; received ${basisSize}.`);
}

export function gridsOf(settings: FdosSettings): Record<"penalties" | "lassoShares" | "roughnesses", Grid> {
  return {
    penalties: penaltyPath(settings, PENALTIES),
    lassoShares: gridOf(settings.lassoShare, settings.lassoShares, LASSO_SHARES),
    roughnesses: gridOf(settings.roughness, settings.roughnesses, ROUGHNESSES),
  };
}
