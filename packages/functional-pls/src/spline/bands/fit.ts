// Tuning SpaFunPLS by BIC: first the basis, as FunPLS would choose it, then roughness, penalty and count together.
import type { FitContext, Warning } from "@foldwise/core";
import { logSpaced } from "@foldwise/linalg/toolkit";
import type { FeatureRule, Features } from "../features.js";
import { modelWarnings, type Outcome, pathWarnings, type SolvedModel, toPath } from "../result/path.js";
import { gridOf } from "../settings.js";
import type { Training } from "../training.js";
import { FUN_PLS_SIZES, searchSizes, sizeGrid, sizeWarnings } from "../tuning/basis-sizes.js";
import { basisScores } from "../tuning/bic.js";
import { choose, edgeWarnings, scoreTable, type Trial } from "../tuning/trials.js";
import type { SpaFunPlsSettings, SplineCandidate } from "../types.js";
import { bandGrower, type Stage } from "./grow.js";

/** 0 is FunPLS. */
const USUAL_PENALTIES = [0, ...logSpaced(0.002, 0.3, 12)];
const USUAL_ROUGHNESSES = [1e-6, 1e-5, 1e-4];
/** The basis is chosen among models of up to this many components, even if fewer are asked for. */
const PILOT_COUNT = 10;

interface BandTrial extends Trial {
  readonly candidate: SplineCandidate & { readonly penalty: number; readonly roughness: number };
  readonly stages: readonly Stage[];
}

export function fitBands(
  settings: SpaFunPlsSettings,
  training: Training,
  rule: FeatureRule,
  context: FitContext,
): Outcome {
  const { maxComponents: count, backend } = context;
  const { axis } = rule;
  const features = pilotBasis(settings, training, rule, context);
  const grow = bandGrower({ training, axis, features, count, backend }, settings);
  const penalties = gridOf(settings.penalty, settings.penalties ?? USUAL_PENALTIES);
  const roughnesses = gridOf(settings.roughness, settings.roughnesses ?? USUAL_ROUGHNESSES);
  const trials: BandTrial[] = [];
  for (const penalty of penalties) {
    for (const roughness of roughnesses) {
      const stages = grow(roughness, penalty);
      const candidate = { basisSize: features.basis.size, penalty, roughness };
      trials.push({ candidate, stages, scores: Float64Array.from(stages, ({ score }) => score) });
      context.progress?.({
        stage: "penalties",
        done: trials.length,
        total: penalties.length * roughnesses.length,
      });
    }
  }
  const { winners, components: best } = choose(trials);
  const solved = winners.map(({ candidate, stages }, a): SolvedModel => {
    const { solution, active, converged, iterations, degreesOfFreedom } = stages[a];
    return { solution, features, active, details: { ...candidate, converged, iterations, degreesOfFreedom } };
  });

  const components = settings.components === undefined ? best : undefined;
  const { penalty, roughness, basisSize } = winners[(components ?? count) - 1].candidate;
  const unbounded = [0, Number.POSITIVE_INFINITY] as const;
  const means = { xOffset: training.grid.x.mean.slice(), yOffset: training.grid.y.mean.slice() };
  return {
    path: { ...toPath(solved, means, backend), tuning: scoreTable(trials) },
    components,
    warnings: [
      ...pathWarnings(
        solved.map((model, a) => stageWarnings(model, a + 1, settings)),
        components ?? (context.final ? count : undefined),
      ),
      ...sizeWarnings(settings, basisSize, axis.length),
      ...edgeWarnings(["penalty", "penalties"], penalty, settings.penalties, unbounded),
      ...edgeWarnings(["roughness", "roughnesses"], roughness, settings.roughnesses, unbounded),
    ],
  };
}

function pilotBasis(
  settings: SpaFunPlsSettings,
  training: Training,
  rule: FeatureRule,
  context: FitContext,
): Features {
  const count = Math.max(PILOT_COUNT, context.maxComponents);
  const sizes = sizeGrid(settings, FUN_PLS_SIZES, rule.axis.length);
  const { winners, components } = choose(
    searchSizes(sizes, rule, context.backend, ({ map }) => [
      { candidate: { basisSize: map.rows }, scores: basisScores(training.project(map), count) },
    ]),
  );
  return winners[components - 1].features;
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
