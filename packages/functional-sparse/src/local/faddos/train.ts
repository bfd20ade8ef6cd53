// Tunes the pilot, then the roughness, the lasso share and the penalty, on one set of inner folds.
import type { DataSet, FitContext, Warning } from "@foldwise/core";
import type { Tuned } from "@foldwise/validate/toolkit";
import { type LinearModel, toLinearModel } from "../../shared/linear-model.js";
import { createSearch, finalEffort, pathFitted, type Search } from "../../shared/search.js";
import { toSolution } from "../../shared/solution.js";
import type { Training } from "../../shared/training.js";
import { candidateWarnings, convergenceWarnings, positionWarnings } from "../../shared/warnings.js";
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

const tunesPilot = ({ adaptivity, pilotRoughness }: FaddosSettings): boolean =>
  adaptivity > 0 && pilotRoughness === undefined;

/** Whether anything but the position on the path is left to tune. */
export function tunesSettings(settings: FaddosSettings): boolean {
  const { lassoShares, roughnesses } = gridsOf(settings);
  return tunesPilot(settings) || lassoShares.length * roughnesses.length > 1;
}

function tunePilot(search: Search<SparseProblem>): number {
  const { components } = search({ candidates: 1, length: PILOT_ROUGHNESSES.length }, ({ posed, effort }) => {
    const { design } = posed;
    const path = PILOT_ROUGHNESSES.map((roughness, done) => {
      effort.onStep(done, PILOT_ROUGHNESSES.length);
      return toSolution({ ...design.cross, data: pilotCoefficients(posed, roughness) }, design.offsets);
    });
    return pathFitted(design, path);
  });
  return PILOT_ROUGHNESSES[components - 1];
}

/** Without `data`, nothing is tuned. */
export function train(
  settings: FaddosSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): Trained {
  const { adaptivity, tolerance, maxIterations } = settings;
  const { penalties, lassoShares, roughnesses } = gridsOf(settings);
  const candidates = roughnesses.flatMap((roughness) =>
    lassoShares.map((lassoShare) => ({ roughness, lassoShare })),
  );
  const problemOf = problemMaker(settings, context, training);
  const tunesPath = candidates.length > 1 || (context.final && penalties.length > 1);
  const search = data && createSearch(data, settings, context, problemOf);
  const pilotRoughness =
    search && tunesPilot(settings) ? tunePilot(search) : adaptivity > 0 ? (settings.pilotRoughness ?? 0) : 0;

  function tune(on: Search<SparseProblem>, depth: number): Tuned {
    const tried = penalties.slice(0, depth);
    const sizesOf: Sizes[] = [];
    const best = on(
      { candidates: candidates.length, length: tried.length },
      ({ posed, fold, candidate, effort }) => {
        sizesOf[fold] ??= pilotSizes(posed, adaptivity, pilotRoughness);
        const { solutions } = solvePath(
          posed,
          sizesOf[fold],
          { ...candidates[candidate], penalties: tried, certify: false },
          {
            tolerance: Math.max(tolerance, TUNING_TOLERANCE),
            maxIterations,
            pulse: () => effort.onStep(0, 1),
          },
        );
        return pathFitted(posed.design, solutions);
      },
    );
    return depth >= penalties.length || best.components <= depth - MARGIN ? best : tune(on, penalties.length);
  }

  const choice = search && tunesPath ? tune(search, settings.penalties?.length ?? FIRST_DEPTH) : undefined;
  const chosen = candidates[choice?.candidate ?? 0];
  const problem = problemOf(training);
  const sizes = pilotSizes(problem, adaptivity, pilotRoughness);
  const limits = { tolerance, maxIterations, pulse: () => finalEffort(context).onStep(0, 1) };
  const { solutions, largest } = solvePath(problem, sizes, { ...chosen, penalties, certify: true }, limits);
  const components = choice?.components;
  const warnings = convergenceWarnings("The solver", solutions);
  // The usual roughnesses reach as far as makes a difference, so only the user's own have an edge.
  if (choice && settings.roughnesses) {
    const grid = { name: "roughness", list: "roughnesses", values: roughnesses };
    warnings.push(...candidateWarnings(grid, choice, (one) => Math.floor(one / lassoShares.length)));
  }
  if (choice && context.final)
    warnings.push(...positionWarnings({ name: "penalty", list: "penalties", values: penalties }, choice));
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
