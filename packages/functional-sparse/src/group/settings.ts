// Settings that several of the methods share.
import { type Blocks, SettingError, type SettingSpec } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import type { BlockScaling } from "../design/design.js";
import { checkGrid, checkPath, gridOf, ROUGHNESS } from "../path/grids.js";
import { PATH_SETTINGS, type PathSettings, SOLVER_SETTINGS } from "../path/settings.js";

export interface RoughnessSettings {
  /** The weight of ½∫β″², for standardised data on an axis mapped to [0, 1]. Tuned if not given. */
  readonly roughness?: number;
  /** The values to tune among, largest first. Default: 0.1, 1e-3, …, 1e-11 and 0. */
  readonly roughnesses?: readonly number[];
}

export const ROUGHNESS_SETTINGS: Record<keyof RoughnessSettings, SettingSpec> = {
  roughness: { type: "number", summary: "Weight of the slopes' curvature; tuned if not given" },
  roughnesses: { type: "numbers", summary: "The roughnesses to try, largest first" },
};

const ROUGHNESSES: Grid = { ...ROUGHNESS, values: [0.1, 1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 0] };

export function roughnessGrid({ roughness, roughnesses }: RoughnessSettings, usual = ROUGHNESSES): Grid {
  return gridOf(roughness, roughnesses, usual);
}

export interface ScaleSettings {
  /** Whose curves, scalars and factors each get a total variance of 1. Default "x"; without it they must share a unit. */
  readonly scale: Blocks;
}

/** What is not scaled one by one is scaled as a whole, so that no result depends on a unit. */
export function scalingOf({ scale }: ScaleSettings): { x: BlockScaling; y: BlockScaling } {
  return { x: scale.includes("x") ? "each" : "together", y: scale.includes("y") ? "each" : "together" };
}

export interface ResponseBasisSettings {
  /** Functions for each response curve. Default: `basisSize`. */
  readonly responseBasisSize?: number;
}

export function lassoShareSetting(usual: number): SettingSpec {
  const summary = "The lasso's share of the penalty; the rest is ridge";
  return { type: "number", min: 1e-6, max: 1, default: usual, summary };
}

export function maxSelectedSetting(usual?: number): SettingSpec {
  const summary = "The path ends once it keeps more predictors than this";
  return { type: "integer", min: 1, summary, ...(usual !== undefined && { default: usual }) };
}

export interface PilotSettings {
  /** The first pass's penalty, as a share of the least that drops every predictor. Tuned if not given. */
  readonly pilotPenalty?: number;
  /** The shares to tune it among, largest first. */
  readonly pilotPenalties?: readonly number[];
}

/** Of the methods that fit a pilot path and then an adaptive one. */
export const TWO_PASS_SETTINGS = {
  ...PATH_SETTINGS,
  pilotPenalty: {
    type: "number",
    summary: "The penalty of the pass that gives the adaptive weights; tuned if not given",
  },
  pilotPenalties: { type: "numbers", summary: "The pilot penalties to try, largest first" },
  maxSelected: maxSelectedSetting(50),
  ...TUNING_SETTINGS,
  ...SOLVER_SETTINGS,
} satisfies Record<string, SettingSpec>;

export function pilotGrid({ pilotPenalty, pilotPenalties }: PilotSettings, values: readonly number[]): Grid {
  return gridOf(pilotPenalty, pilotPenalties, {
    name: "pilotPenalty",
    list: "pilotPenalties",
    values,
    limits: [0, 1],
  });
}

export function checkPasses(
  { pilotPenalty, pilotPenalties, ...path }: PilotSettings & PathSettings,
  adaptive: boolean,
): void {
  checkPath(path);
  checkGrid(pilotPenalty, pilotPenalties, { names: ["pilotPenalty", "pilotPenalties"] });
  if (!adaptive && (pilotPenalty !== undefined || pilotPenalties))
    throw new SettingError("without the adaptive pass there is no pilot: give penalty or penalties instead.");
}
