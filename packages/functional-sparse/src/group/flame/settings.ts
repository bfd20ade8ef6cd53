import { SettingError, type SettingSpec } from "@foldwise/core";
import type { Grid } from "@foldwise/validate/toolkit";
import { checkGrid, gridOf, penaltyGrid, penaltyPath } from "../../path/grids.js";
import type { PathSettings, SolverSettings, TuningSettings } from "../../path/settings.js";
import { checkPasses, type PilotSettings, pilotGrid, TWO_PASS_SETTINGS } from "../settings.js";
import type { Plan } from "../two-passes.js";
import type { FlameKernel } from "./kernels.js";

/** By default the first pass has 100 penalties from 1 to 1e-3, and the adaptive one 50 from 1 to 1e-5. */
export interface FlameSettings extends PathSettings, PilotSettings, TuningSettings, SolverSettings {
  /** Default "sobolev". */
  readonly kernel: FlameKernel;
  /** Larger allows rougher effects, but in the periodic kernel smoother ones. Tuned if not given. */
  readonly kernelScale?: number;
  /** The values to tune among, largest first. Default: three for each kernel. */
  readonly kernelScales?: readonly number[];
  /** Of the periodic kernel, in the axis's unit. Default: the axis's length and one step. */
  readonly period?: number;
  /** The kernel's eigenfunctions are kept until they hold this share of its eigenvalues. Default 0.99. */
  readonly varianceShare: number;
  /** And no more than this many for each response curve. Default 100. */
  readonly maxBasisSize: number;
  /** Refit the predictors kept, each penalised by the inverse of its norm ("full", the default), or not. */
  readonly adaptive: "full" | "none";
  /** A path ends once it keeps more predictors than this. Default 50. */
  readonly maxSelected: number;
}

/** The smoothest first. */
const KERNEL_SCALES: Record<FlameKernel, Omit<Grid, "name">> = {
  sobolev: { values: [2, 8, 32], simpler: [0.5], richer: [128] },
  gaussian: { values: [8, 64, 512], simpler: [1], richer: [4096] },
  exponential: { values: [0.5, 2, 8], simpler: [0.125], richer: [32] },
  periodic: { values: [1, 1 / 8, 1 / 64], simpler: [8], richer: [1 / 512] },
};
const FIRST_PENALTIES = penaltyGrid(1e-3, 100);
const SECOND_PENALTIES = penaltyGrid(1e-5, 50);

export const FLAME_SETTINGS: Record<keyof FlameSettings, SettingSpec> = {
  kernel: {
    type: "choice",
    choices: Object.keys(KERNEL_SCALES),
    default: "sobolev",
    summary: "The kernel whose norm selects and smooths",
  },
  kernelScale: {
    type: "number",
    summary: "Larger is rougher, but smoother in the periodic kernel; tuned if not given",
  },
  kernelScales: { type: "numbers", summary: "The kernel scales to try, largest first" },
  period: { type: "number", summary: "Of the periodic kernel; the axis's length and one step, if not given" },
  varianceShare: {
    type: "number",
    min: 0.01,
    max: 1,
    default: 0.99,
    summary: "Share of the kernel's eigenvalues to keep",
  },
  maxBasisSize: {
    type: "integer",
    min: 1,
    default: 100,
    summary: "Most eigenfunctions for each response curve",
  },
  adaptive: {
    type: "choice",
    choices: ["full", "none"],
    default: "full",
    summary: "Whether the predictors kept are reweighted and fitted again",
  },
  ...TWO_PASS_SETTINGS,
};

export function checkFlame(settings: FlameSettings): void {
  const { kernel, period } = settings;
  checkPasses(settings, settings.adaptive === "full");
  checkGrid(settings.kernelScale, settings.kernelScales, { names: ["kernelScale", "kernelScales"] });
  if (period === undefined) return;
  if (kernel !== "periodic")
    throw new SettingError(`period belongs to the periodic kernel, but kernel is "${kernel}".`);
  if (!(period > 0)) throw new SettingError(`period must be above 0; received ${period}.`);
}

export function scaleGrid({ kernel, kernelScale, kernelScales }: FlameSettings): Grid {
  const smoothestFirst = kernel === "periodic" ? kernelScales : kernelScales?.toReversed();
  return gridOf(kernelScale, smoothestFirst, {
    name: "kernelScale",
    list: "kernelScales",
    ...KERNEL_SCALES[kernel],
  });
}

export function planOf(settings: FlameSettings): Plan {
  return settings.adaptive === "full"
    ? { first: pilotGrid(settings, FIRST_PENALTIES), second: penaltyPath(settings, SECOND_PENALTIES) }
    : { first: penaltyPath(settings, FIRST_PENALTIES), second: null };
}
