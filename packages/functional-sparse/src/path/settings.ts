// The settings that most methods here have.
import type { SettingSpec } from "@foldwise/core";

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
