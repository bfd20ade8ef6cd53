// Tunes the pilot, then the roughness, the lasso share and the penalty, on one set of inner folds.
import type { DataSet, FitContext, Piecewise, Warning } from "@foldwise/core";
import { type Grid, type TuningResult, tune } from "@foldwise/validate/toolkit";
import type { Training } from "../../design/training-set.js";
import { type LinearModel, toLinearModel } from "../../model/linear-model.js";
import { finalEffort, type OnFolds, onFolds, pathFitted } from "../../path/fold-paths.js";
import { interim } from "../../path/grids.js";
import { toSolution } from "../../path/solution.js";
import { convergenceWarnings } from "../../path/warnings.js";
import { type Strengths, solvePath } from "./path-solver.js";
import { PILOT_ROUGHNESSES, pilotCoefficients, pilotSizes, type Sizes } from "./pilot.js";
import { problemMaker, type SparseProblem } from "./problem.js";
import { type FaddosSettings, gridsOf } from "./settings.js";

/** Inner folds only rank candidates. */
const TUNING_TOLERANCE = 1e-3;
/** The usual path's end, where every predictor is in, costs most. It is tried only if the best is one of the last two before. */
const FIRST_DEPTH = 13;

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
  return tunesPilot(settings) || lassoShares.values.length * roughnesses.values.length > 1;
}

interface Posed {
  readonly problem: SparseProblem;
  /** Of the pilot, once its roughness is settled. */
  sizes?: Sizes;
}

function tunePilot(scorer: OnFolds<Posed>): Piecewise<TuningResult> {
  return tune({
    grids: [PILOT_ROUGHNESSES],
    ...scorer(({ problem }, { pilotRoughness }) => {
      const { design } = problem;
      const values = { ...design.cross, data: pilotCoefficients(problem, pilotRoughness) };
      return pathFitted(design, [toSolution(values, design.offsets)]);
    }),
  });
}

function shallowFirst({ values, ...path }: Grid): Grid {
  const [shallow, richer] = [values.slice(0, FIRST_DEPTH), values.slice(FIRST_DEPTH)];
  return { ...path, values: shallow, richer, stride: richer.length, near: 0.5 };
}

/** Without `data`, nothing is tuned. */
export function* tunedPath(
  settings: FaddosSettings,
  training: Training,
  context: FitContext,
  data?: DataSet,
): Piecewise<Trained> {
  const { adaptivity, tolerance, maxIterations } = settings;
  const { penalties, lassoShares, roughnesses } = gridsOf(settings);
  const problemOf = problemMaker(settings, context, training);
  const scorer = data && onFolds(data, settings, context, (rows): Posed => ({ problem: problemOf(rows) }));
  const pilot = scorer && tunesPilot(settings) ? yield* tunePilot(scorer) : undefined;
  const pilotRoughness = adaptivity > 0 ? (pilot?.choice.pilotRoughness ?? settings.pilotRoughness ?? 0) : 0;

  const grids = [roughnesses, lassoShares];
  const isOpen = (context.final ? [...grids, penalties] : grids).some(({ values }) => values.length > 1);
  const tuned =
    scorer && isOpen
      ? yield* tune({
          grids,
          path: interim(settings.penalties ? penalties : shallowFirst(penalties), !context.final),
          ...scorer((posed, { roughness, lassoShare }, { onStep }, path) => {
            posed.sizes ??= pilotSizes(posed.problem, adaptivity, pilotRoughness);
            const { solutions } = solvePath(
              posed.problem,
              posed.sizes,
              { roughness, lassoShare, penalties: path, certify: false },
              { tolerance: Math.max(tolerance, TUNING_TOLERANCE), maxIterations, pulse: () => onStep(0, 1) },
            );
            return pathFitted(posed.problem.design, solutions);
          }),
        })
      : undefined;
  const { roughness = roughnesses.values[0], lassoShare = lassoShares.values[0] } = tuned?.choice ?? {};
  const problem = problemOf(training);
  const sizes = pilotSizes(problem, adaptivity, pilotRoughness);
  const { solutions, largest } = solvePath(
    problem,
    sizes,
    { roughness, lassoShare, penalties: penalties.values, certify: true },
    { tolerance, maxIterations, pulse: () => finalEffort(context).onStep(0, 1) },
  );
  return {
    model: toLinearModel(problem.design, solutions),
    roughness,
    lassoShare,
    pilotRoughness,
    sizes,
    largest,
    components: tuned?.position,
    warnings: [
      ...convergenceWarnings("The solver", solutions),
      ...(pilot?.warnings ?? []),
      ...(tuned?.warnings ?? []),
    ],
  };
}
