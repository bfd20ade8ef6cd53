// Tuning SpaFunPLS by BIC: first the basis, as FunPLS would choose it, then roughness, penalty and count together.
import type { FitContext, Piecewise, Warning } from "@foldwise/core";
import { logSpaced } from "@foldwise/linalg/toolkit";
import { type Choice, type Grid, tune } from "@foldwise/validate/toolkit";
import type { FeatureRule, Features } from "../features.js";
import { remembered } from "../remembered.js";
import {
  modelWarnings,
  type Outcome,
  pathWarnings,
  type SolvedModel,
  scoreTable,
  toPath,
} from "../result/path.js";
import { gridOf } from "../settings.js";
import type { Training } from "../training.js";
import { basesOf, FUN_PLS_SIZES } from "../tuning/basis-sizes.js";
import { basisScores } from "../tuning/bic.js";
import type { SpaFunPlsSettings } from "../types.js";
import { bandGrower } from "./grow.js";

const limits = [0, Number.POSITIVE_INFINITY] as const;
/** 0 is FunPLS. */
const PENALTY: Grid = {
  name: "penalty",
  list: "penalties",
  limits,
  values: [0, ...logSpaced(0.002, 0.3, 12)],
  simpler: [0.5, 0.75],
};
const ROUGHNESS: Grid = {
  name: "roughness",
  list: "roughnesses",
  limits,
  values: [1e-6, 1e-5, 1e-4],
  simpler: [1e-3],
  richer: [1e-7],
};
/** The basis is chosen among models of up to this many components, even if fewer are asked for. */
const PILOT_COUNT = 10;

export function* fitBands(
  settings: SpaFunPlsSettings,
  training: Training,
  rule: FeatureRule,
  context: FitContext,
): Piecewise<Outcome> {
  const { maxComponents: count, backend } = context;
  const { grid, featuresAt } = basesOf(settings, FUN_PLS_SIZES, rule, backend);
  const pilot = yield* tune({
    grids: [grid],
    path: Math.max(PILOT_COUNT, count),
    eachPosition: true,
    criterion: ({ choice, path }) =>
      basisScores(training.project((featuresAt(choice.basisSize) as Features).map), path.length),
  });
  const { basisSize } = pilot.choice;
  const features = featuresAt(basisSize) as Features;
  const grow = bandGrower({ training, axis: rule.axis, features, count, backend }, settings);
  const stagesOf = remembered(({ roughness, penalty }: Choice) => grow(roughness, penalty));
  const { winners, position, trials, warnings } = yield* tune({
    grids: [
      gridOf(PENALTY, settings.penalty, settings.penalties),
      gridOf(ROUGHNESS, settings.roughness, settings.roughnesses),
    ],
    path: count,
    at: settings.components,
    criterion: ({ choice }) => stagesOf(choice).map(({ score }) => score),
  });
  const solved = winners.map((choice, a): SolvedModel => {
    const { solution, active, converged, iterations, degreesOfFreedom } = stagesOf(choice)[a];
    return {
      solution,
      features,
      active,
      details: { basisSize, ...choice, converged, iterations, degreesOfFreedom },
    };
  });

  const components = settings.components === undefined ? position : undefined;
  const means = { xOffset: training.grid.x.mean.slice(), yOffset: training.grid.y.mean.slice() };
  return {
    path: {
      ...toPath(solved, means, backend),
      tuning: scoreTable(trials).map((row) => ({ ...row, basisSize })),
    },
    components,
    warnings: [
      ...pathWarnings(
        solved.map((model, a) => stageWarnings(model, a + 1, settings)),
        components ?? (context.final ? count : undefined),
      ),
      ...pilot.warnings,
      ...warnings,
    ],
  };
}

/** Narrow bands may hold fewer components than their stage. That is part of the method, unless the count was asked for. */
function stageWarnings(model: SolvedModel, components: number, settings: SpaFunPlsSettings): Warning[] {
  if (!model.active?.includes(1)) {
    const message = "No band was selected, so the model predicts the mean. A smaller penalty selects more.";
    return [{ code: "NOTHING_SELECTED", message, components }];
  }
  return modelWarnings(
    model,
    components,
    components === settings.components ? components : model.solution.reached,
  );
}
