// The group elastic net over whole curves, for two classes (Mahzarnia 2021, chapter 9).
import { DataError, type Method, type Plugin } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { plainBlock, responsePartsOf } from "../../design/blocks.js";
import { createDesign } from "../../design/design.js";
import {
  BASIS_SETTINGS,
  type BasisSettings,
  predictorBlocks,
  roughnessOf,
} from "../../design/orthonormal-blocks.js";
import { readLinearModel, toLinearModel } from "../../model/linear-model.js";
import { penaltyGrid, penaltyPath, ROUGHNESS } from "../../path/grids.js";
import {
  PATH_SETTINGS,
  type PathSettings,
  SOLVER_SETTINGS,
  type SolverSettings,
  type TuningSettings,
} from "../../path/settings.js";
import { walkPath } from "../../solver/path-solver.js";
import { defineGroupMethod } from "../define-group-method.js";
import type { Chosen, Described } from "../findings.js";
import {
  lassoShareSetting,
  maxSelectedSetting,
  ROUGHNESS_SETTINGS,
  type RoughnessSettings,
  roughnessGrid,
  scalingOf,
} from "../settings.js";
import { type LogisticPath, logisticFitted } from "./fitted.js";
import { logisticSolver } from "./proximal-newton.js";

/** The default path has 40 penalties from 1 to 1e-3, and the default roughnesses are 0.01, 1e-4, …, 1e-8 and 0. */
export interface GroupLogisticSettings
  extends PathSettings,
    RoughnessSettings,
    BasisSettings,
    TuningSettings,
    SolverSettings {
  /** a in λ·Σ(a‖β‖ + ½(1 − a)‖β‖²). Default 1. */
  readonly lassoShare: number;
  /** "x", the default, gives each predictor a total variance of 1. */
  readonly scale: "none" | "x";
  /** The path ends once it keeps more predictors than this. Default: no limit. */
  readonly maxSelected?: number;
}

export interface GroupLogisticFitted extends LogisticPath, Chosen {}

const PENALTIES = penaltyGrid(1e-3, 40);
const ROUGHNESSES: Grid = { ...ROUGHNESS, values: [1e-2, 1e-4, 1e-6, 1e-8, 0], simpler: [0.1] };
const LOG_ODDS = responsePartsOf(null, 1);

export const groupLogistic: Plugin<GroupLogisticSettings, Method<GroupLogisticFitted>> = defineGroupMethod<
  GroupLogisticSettings,
  LogisticPath & Described
>({
  name: "group-logistic",
  summary: "Logistic regression for two classes that keeps or drops whole curves",
  classifies: true,
  needsRows: true,
  hasCoefficients: false,
  settings: {
    ...PATH_SETTINGS,
    ...ROUGHNESS_SETTINGS,
    lassoShare: lassoShareSetting(1),
    ...BASIS_SETTINGS,
    scale: {
      type: "choice",
      choices: ["none", "x"],
      default: "x",
      summary: "Give each predictor a total variance of 1",
    },
    maxSelected: maxSelectedSetting(),
    ...TUNING_SETTINGS,
    ...SOLVER_SETTINGS,
  },
  path: (settings) => penaltyPath(settings, PENALTIES),
  grids: (settings) => [roughnessGrid(settings, ROUGHNESSES)],
  pose(settings, { parts, responseParts }) {
    if (responseParts.length !== 2)
      throw new DataError(
        `two classes are needed, but there are ${responseParts.length}. Merge some, or use pls-da.`,
      );
    const predictors = predictorBlocks(parts, settings);
    const { values: shares } = penaltyPath(settings, PENALTIES);
    return (training) => {
      const design = createDesign(training, predictors, [plainBlock(responseParts[1])], {
        ...scalingOf(settings),
        y: "none",
      });
      return ({ roughness = 0 }, effort) => {
        const options = { ...settings, ...effort };
        const penalty = { lassoShare: settings.lassoShare, roughness: roughnessOf(predictors, roughness) };
        const solutions = [...walkPath(logisticSolver(design, penalty, options), shares, options)];
        const model = {
          ...toLinearModel(design, solutions, shares.length),
          responses: LOG_ODDS.map(plainBlock),
          yMean: new Float64Array(1),
        };
        const intercepts = Float64Array.from(solutions, ({ intercept }) => intercept);
        return {
          solutions,
          finish: ({ components }) =>
            logisticFitted(model, intercepts, { backend: design.backend, components }),
        };
      };
    };
  },
  restore(_settings, saved, { parts }, { maxComponents, components, backend }) {
    const model = readLinearModel(saved, parts, LOG_ODDS, maxComponents);
    return logisticFitted(model, saved.vector("intercepts", model.solutions.length), {
      backend,
      components: components || undefined,
    });
  },
});
