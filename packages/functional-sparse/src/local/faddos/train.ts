// Tunes the pilot, then the roughness, the lasso share and the penalty, on one set of inner folds.
import type { DataSet, FitContext, Warning } from "@foldwise/core";
import { createTuner, type InnerFold, type Tuned, type Tuner } from "@foldwise/validate/toolkit";
import { type LinearModel, toLinearModel } from "../../shared/linear-model.js";
import { toSolution } from "../../shared/solution.js";
import type { Training } from "../../shared/training.js";
import { convergenceWarnings } from "../../shared/warnings.js";
import { edgeWarnings, foldTraining, heldOutPath } from "../tuning.js";
import { type Strengths, solvePath } from "./path.js";
import { PILOT_ROUGHNESSES, pilotCoefficients, pilotSizes, type Sizes } from "./pilot.js";
import { problemMaker, type SparseProblem } from "./problem.js";
import { type FaddosSettings, gridsOf } from "./settings.js";

/** Inner folds only rank candidates. */
const TUNING_TOLERANCE = 1e-3;
/** The usual path's end, where every predictor is in, costs most. It is tuned over only if the best so far is this near it. */
const FIRST_DEPTH = 13;
const MARGIN = 2;

export interface Trained {
  readonly model: LinearModel;
  readonly roughness: number;
  readonly lassoShare: number;
  /** 0 without adaptive weights. */
  readonly pilotRoughness: number;
  readonly sizes: Sizes;
  readonly largest: Strengths;
  readonly components?: number;
  readonly warnings?: readonly Warning[];
}

const tunesPilot = ({ weightPower, pilotRoughness }: FaddosSettings): boolean =>
  weightPower > 0 && pilotRoughness === undefined;

/** Whether anything but the position on the path is left to tune. */
export function tunesSettings(settings: FaddosSettings): boolean {
  const { lassoShares, roughnesses } = gridsOf(settings);
  return tunesPilot(settings) || lassoShares.length * roughnesses.length > 1;
}

/** Without `data`, nothing is tuned. */
export function train(
  settings: FaddosSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): Trained {
  const { weightPower, tolerance, maxIterations, innerFolds: folds, seed } = settings;
  const { penalties, lassoShares, roughnesses } = gridsOf(settings);
  const candidates = roughnesses.flatMap((roughness) =>
    lassoShares.map((lassoShare) => ({ roughness, lassoShare })),
  );
  const problemOf = problemMaker(settings, context, training);
  const tunesPath = candidates.length > 1 || (context.final && penalties.length > 1);
  const tuner: Tuner | undefined =
    data && (tunesPath || tunesPilot(settings))
      ? createTuner(data, { folds, seed, backend: context.backend })
      : undefined;
  const innerOf = (fold: InnerFold): SparseProblem => problemOf(foldTraining(data as DataSet, fold, context));
  let total = 1 + (tuner && tunesPath ? tuner.heldOut.length * candidates.length : 0);
  let done = 0;
  const pulse = (): void => context.progress?.({ stage: "Selecting predictors and intervals", done, total });

  let pilotRoughness = weightPower > 0 ? (settings.pilotRoughness ?? 0) : 0;
  if (tuner && tunesPilot(settings)) {
    const { components } = tuner.choose(PILOT_ROUGHNESSES.length, (fold) => {
      const inner = innerOf(fold);
      const path = PILOT_ROUGHNESSES.map((roughness) => {
        pulse();
        return toSolution(
          { ...inner.design.cross, data: pilotCoefficients(inner, roughness) },
          inner.design.offsets,
        );
      });
      return [heldOutPath(inner.design, path, fold)];
    });
    pilotRoughness = PILOT_ROUGHNESSES[components - 1];
  }

  function tune(on: Tuner, depth: number): Tuned {
    const tried = penalties.slice(0, depth);
    const limits = { tolerance: Math.max(tolerance, TUNING_TOLERANCE), maxIterations, pulse };
    const best = on.choose(tried.length, function* (fold) {
      const inner = innerOf(fold);
      const sizes = pilotSizes(inner, weightPower, pilotRoughness);
      for (const candidate of candidates) {
        const { solutions } = solvePath(
          inner,
          sizes,
          { ...candidate, penalties: tried, certify: false },
          limits,
        );
        done++;
        yield heldOutPath(inner.design, solutions, fold);
      }
    });
    if (depth >= penalties.length || best.components <= depth - MARGIN) return best;
    total += on.heldOut.length * candidates.length;
    return tune(on, penalties.length);
  }

  const choice = tuner && tunesPath ? tune(tuner, settings.penalties?.length ?? FIRST_DEPTH) : undefined;

  const chosen = candidates[choice?.candidate ?? 0];
  const problem = problemOf(training);
  const sizes = pilotSizes(problem, weightPower, pilotRoughness);
  const limits = { tolerance, maxIterations, pulse };
  const { solutions, largest } = solvePath(problem, sizes, { ...chosen, penalties, certify: true }, limits);
  const components = choice?.components;
  const warnings = [
    ...convergenceWarnings("The solver", solutions),
    ...edgeWarnings(["roughness", "roughnesses"], chosen.roughness, settings.roughnesses),
    ...edgeWarnings(["lasso share", "lassoShares"], chosen.lassoShare, settings.lassoShares, 1),
    ...(context.final && components
      ? edgeWarnings(["penalty", "penalties"], penalties[components - 1], penalties, 1)
      : []),
  ];
  return {
    ...chosen,
    model: toLinearModel(problem.design, solutions),
    pilotRoughness,
    sizes,
    largest,
    components,
    warnings,
  };
}
