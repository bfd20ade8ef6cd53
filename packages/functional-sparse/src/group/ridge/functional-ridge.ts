// The two baselines that keep every predictor: ridge and least squares, each with a curvature penalty.
import type { Method, Plugin, SettingSpec } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import type { Design } from "../../design/design.js";
import { type BasisSettings, roughnessOf } from "../../design/orthonormal-blocks.js";
import type { PathFitted } from "../../model/fitted.js";
import { type Effort, pathFitted } from "../../path/fold-paths.js";
import { penaltyGrid, penaltyPath, ROUGHNESS } from "../../path/grids.js";
import type { TuningSettings } from "../../path/settings.js";
import { toSolution } from "../../path/solution.js";
import { basisDesign, DESIGN_SETTINGS } from "../basis-design.js";
import { defineGroupMethod, type Solved } from "../define-group-method.js";
import type { CurveSelectionFitted } from "../findings.js";
import { restoreLinear } from "../restore.js";
import {
  type ResponseBasisSettings,
  ROUGHNESS_SETTINGS,
  type RoughnessSettings,
  roughnessGrid,
  type ScaleSettings,
} from "../settings.js";
import { LEAST_RIDGE, solveRidge } from "./normal-equations.js";

/** The path is of roughnesses, by default 0.1, 0.01, …, 1e-14 and 0. */
export interface FunctionalLeastSquaresSettings
  extends RoughnessSettings,
    BasisSettings,
    ResponseBasisSettings,
    ScaleSettings,
    TuningSettings {}

export interface FunctionalRidgeSettings extends FunctionalLeastSquaresSettings {
  /** The weight of ½Σ‖β‖², for standardised data. Tuned if not given. */
  readonly penalty?: number;
  /** The path, largest first. Default: 21 values from 100 to 1e-8. */
  readonly penalties?: readonly number[];
}

const PENALTIES = penaltyGrid(1e-10, 21).map((share) => 100 * share);
const ROUGHNESSES: Grid = {
  ...ROUGHNESS,
  values: [...Array.from({ length: 14 }, (_, i) => Number(`1e-${i + 1}`)), 0],
};

const SETTINGS: Record<keyof FunctionalLeastSquaresSettings, SettingSpec> = {
  ...ROUGHNESS_SETTINGS,
  ...DESIGN_SETTINGS,
  ...TUNING_SETTINGS,
};

function solveAll(
  design: Design,
  path: readonly { ridge: number; roughness: number }[],
  { onStep }: Effort,
): Solved<PathFitted> {
  const solutions = path.map(({ ridge, roughness }, done) => {
    onStep(done, path.length);
    const diagonal = roughnessOf(design.predictors, roughness).map(
      (value) => value + Math.max(ridge, LEAST_RIDGE),
    );
    return toSolution(solveRidge(design, diagonal), design.offsets);
  });
  return { solutions, finish: ({ components }) => pathFitted(design, solutions, path.length, components) };
}

export const functionalRidge: Plugin<
  FunctionalRidgeSettings,
  Method<CurveSelectionFitted>
> = defineGroupMethod<FunctionalRidgeSettings, PathFitted>({
  name: "functional-ridge",
  summary: "Ridge regression on several curves, with smooth slopes",
  settings: {
    penalty: { type: "number", summary: "Weight of the slopes' squared norms; tuned if not given" },
    penalties: { type: "numbers", summary: "The path of such weights, largest first" },
    ...SETTINGS,
  },
  // These are weights and no shares. At the first, the slopes have shrunk to a hundredth.
  path: (settings) => ({ ...penaltyPath(settings, PENALTIES), limits: [0, PENALTIES[0]] }),
  grids: (settings) => [roughnessGrid(settings)],
  pose(settings, layout) {
    const designOf = basisDesign(settings, layout);
    const { values } = penaltyPath(settings, PENALTIES);
    return (training) => {
      const design = designOf(training);
      return ({ roughness = 0 }, effort) =>
        solveAll(
          design,
          values.map((ridge) => ({ ridge, roughness })),
          effort,
        );
    };
  },
  restore: (_settings, saved, layout, context) => restoreLinear(saved, layout, context),
});

export const functionalLeastSquares: Plugin<
  FunctionalLeastSquaresSettings,
  Method<CurveSelectionFitted>
> = defineGroupMethod<FunctionalLeastSquaresSettings, PathFitted>({
  name: "functional-least-squares",
  summary: "Least squares on several curves, with a penalty on the slopes' curvature",
  settings: SETTINGS,
  path: (settings) => roughnessGrid(settings, ROUGHNESSES),
  grids: () => [],
  pose(settings, layout) {
    const designOf = basisDesign(settings, layout);
    const path = roughnessGrid(settings, ROUGHNESSES).values.map((roughness) => ({ ridge: 0, roughness }));
    return (training) => (_choice, effort) => solveAll(designOf(training), path, effort);
  },
  restore: (_settings, saved, layout, context) => restoreLinear(saved, layout, context),
});
