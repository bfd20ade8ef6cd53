import type { SettingSpec } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { checkGrid } from "../../path/grids.js";
import type { TuningSettings } from "../../path/settings.js";

export interface RunningProbabilitySettings extends TuningSettings {
  /** The scalar predictor that holds each case's prior. Default: the only scalar; with none, the class's share. */
  readonly prior?: string;
  /** The class that the prior, and `probabilities`, are for. Default: the second in sorted order. */
  readonly priorClass?: string;
  /** Curves of constant variance. The others are cumulative: their variance grows in step with the time. */
  readonly windowed?: readonly string[];
  /** The time from which cumulative curves count. Default 0. */
  readonly start: number;
  /** `predict` uses each case's last reading up to this time. Default: its last of all. */
  readonly time?: number;
  /** Cubic B-splines in a mean curve. Default: 11, or as many as there are times. */
  readonly basisSize?: number;
  /** A training case counts exp(−(difference of priors)²/bandwidth). If not given, the best of `bandwidths`. */
  readonly bandwidth?: number;
  readonly bandwidths?: readonly number[];
}

/** Priors differ by less than 1, so a bandwidth of 1 pools nearly all cases. */
export const BANDWIDTHS: Grid = {
  name: "bandwidth",
  list: "bandwidths",
  values: [100, 1, 0.1, 0.03, 0.01, 0.003, 0.001, 0.0001],
  richer: [1e-5, 1e-6],
  limits: [0, 1],
};

export const RUNNING_SETTINGS: Record<keyof RunningProbabilitySettings, SettingSpec> = {
  prior: { type: "text", summary: "Scalar that holds the prior probability; the only scalar if not given" },
  priorClass: { type: "text", summary: "Class that the prior is for; the second if not given" },
  windowed: { type: "texts", summary: "Curves of constant variance; the others are cumulative" },
  start: { type: "number", default: 0, summary: "Time from which cumulative curves count" },
  time: { type: "number", summary: "Predict from the last reading up to this time; the end if not given" },
  basisSize: { type: "integer", min: 4, max: 200, summary: "B-splines in a mean curve; 11 if not given" },
  bandwidth: { type: "number", min: 1e-12, summary: "How widely priors are pooled; tuned if not given" },
  bandwidths: {
    type: "numbers",
    summary: "Bandwidths that tuning tries, largest first; 100 to 0.0001 if not given",
  },
  ...TUNING_SETTINGS,
};

export function checkRunningSettings({ bandwidth, bandwidths }: RunningProbabilitySettings): void {
  checkGrid(bandwidth, bandwidths, { names: ["bandwidth", "bandwidths"] });
}
