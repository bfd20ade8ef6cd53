// The group lasso and group elastic net over whole curves, with a curvature penalty (Mahzarnia 2021).

import type { Method, Plugin, SettingSpec } from "@foldwise/core";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { type BasisSettings, roughnessOf } from "../../design/orthonormal-blocks.js";
import type { PathFitted, SelectionFitted } from "../../model/fitted.js";
import { pathFitted } from "../../path/fold-paths.js";
import { checkGrid, gridOf, penaltyGrid, penaltyPath } from "../../path/grids.js";
import { solutionAt } from "../../path/position.js";
import {
  PATH_SETTINGS,
  type PathSettings,
  SOLVER_SETTINGS,
  type SolverSettings,
  type TuningSettings,
} from "../../path/settings.js";
import { solvePath } from "../../solver/path-solver.js";
import { basisDesign, DESIGN_SETTINGS } from "../basis-design.js";
import { defineGroupMethod, type Recipe } from "../define-group-method.js";
import type { Chosen } from "../findings.js";
import { restoreLinear } from "../restore.js";
import {
  maxSelectedSetting,
  type ResponseBasisSettings,
  ROUGHNESS_SETTINGS,
  type RoughnessSettings,
  roughnessGrid,
  type ScaleSettings,
} from "../settings.js";
import {
  type PredictorRank,
  rankingState,
  rankPredictors,
  readRanking,
  withRankingTable,
} from "./ranking.js";

/** The default path has 100 penalties from 1 to 1e-4. */
export interface GroupLassoSettings
  extends PathSettings,
    RoughnessSettings,
    BasisSettings,
    ResponseBasisSettings,
    ScaleSettings,
    TuningSettings,
    SolverSettings {
  /** The path ends once it keeps more predictors than this. Default: no limit. */
  readonly maxSelected?: number;
}

export interface GroupElasticNetSettings extends GroupLassoSettings {
  /** a in λ·Σ(a‖β‖ + ½(1 − a)‖β‖²). Tuned if not given. */
  readonly lassoShare?: number;
  /** The values to tune among, largest first. Default: 0.9, 0.7, …, 0.1. */
  readonly lassoShares?: readonly number[];
}

interface Ranked {
  /** The predictors kept at the fit's own position, the most important first. Null for a fit from moments. */
  readonly ranking: readonly PredictorRank[] | null;
}

export interface GroupFitted extends SelectionFitted, Chosen, Ranked {}

const PENALTIES = penaltyGrid(1e-4, 100);
/** Beyond these lie the group lasso and the ridge, which are methods of their own. */
const LASSO_SHARES: Grid = {
  name: "lassoShare",
  list: "lassoShares",
  values: [0.9, 0.7, 0.5, 0.3, 0.1],
  limits: [0.1, 0.9],
};

const SETTINGS: Record<keyof GroupLassoSettings, SettingSpec> = {
  ...PATH_SETTINGS,
  ...ROUGHNESS_SETTINGS,
  ...DESIGN_SETTINGS,
  maxSelected: maxSelectedSetting(),
  ...TUNING_SETTINGS,
  ...SOLVER_SETTINGS,
};

function withRanking(fitted: PathFitted, ranking: Ranked["ranking"]): PathFitted & Ranked {
  return {
    ...fitted,
    ranking,
    describe: (context) => withRankingTable(fitted.describe(context), ranking),
    save: () => ({ ...fitted.save(), ...rankingState(ranking) }),
  };
}

const common: Pick<Recipe<GroupLassoSettings, PathFitted & Ranked>, "path" | "pose" | "restore"> = {
  path: (settings) => penaltyPath(settings, PENALTIES),
  pose(settings, layout) {
    const designOf = basisDesign(settings, layout);
    const { values: shares } = penaltyPath(settings, PENALTIES);
    const { length } = shares;
    return (training) => {
      const design = designOf(training);
      return ({ roughness: weight = 0, lassoShare = 1 }, effort) => {
        const roughness = roughnessOf(design.predictors, weight);
        const solutions = solvePath(design, { lassoShare, roughness }, shares, { ...settings, ...effort });
        return {
          solutions,
          finish({ components, final, foldGroups }) {
            const fitted = pathFitted(design, solutions, length, components);
            const solution = solutionAt({ solutions, length }, components ?? length);
            return withRanking(
              fitted,
              final ? rankPredictors(design, solution, roughness, foldGroups) : null,
            );
          },
        };
      };
    };
  },
  restore: (_settings, saved, layout, context) =>
    withRanking(restoreLinear(saved, layout, context), readRanking(saved)),
};

export const groupLasso: Plugin<GroupLassoSettings, Method<GroupFitted>> = defineGroupMethod<
  GroupLassoSettings,
  PathFitted & Ranked
>({
  ...common,
  name: "group-lasso",
  summary: "Keeps or drops whole curves, and gives each kept one a smooth slope",
  settings: SETTINGS,
  grids: (settings) => [roughnessGrid(settings)],
});

export const groupElasticNet: Plugin<GroupElasticNetSettings, Method<GroupFitted>> = defineGroupMethod<
  GroupElasticNetSettings,
  PathFitted & Ranked
>({
  ...common,
  name: "group-elastic-net",
  summary: "The group lasso with a ridge, which keeps similar curves together",
  settings: {
    lassoShare: { type: "number", summary: "The lasso's share of the penalty; tuned if not given" },
    lassoShares: { type: "numbers", summary: "The lasso shares to try, largest first" },
    ...SETTINGS,
  },
  check(settings) {
    checkGrid(settings.lassoShare, settings.lassoShares, { names: ["lassoShare", "lassoShares"], most: 1 });
  },
  grids: (settings) => [
    roughnessGrid(settings),
    gridOf(settings.lassoShare, settings.lassoShares, LASSO_SHARES),
  ],
});
