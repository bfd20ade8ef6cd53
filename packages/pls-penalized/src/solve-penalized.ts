import type { DataSet, FitContext, Fitted, Moments, Piecewise, Warning } from "@foldwise/core";
import { fromMoments, fromRows } from "@foldwise/pls/toolkit";
import { innerFolds, tune } from "@foldwise/validate/toolkit";
import { cheapestWay } from "./costs.js";
import { solveDual } from "./dual.js";
import { dualPaths, primalPaths } from "./fold-paths.js";
import type { PenaltyChoice } from "./penalty-choice.js";
import { solvePrimal } from "./primal.js";
import { type PenalizedPlsSettings, penaltyGrid } from "./settings.js";
import { createSmoother, type Roughness, smoothersOf } from "./smoother.js";
import type { Solution } from "./solution.js";

export interface Solved extends Pick<Fitted, "components"> {
  readonly warnings: readonly Warning[];
  readonly solution: Solution;
  readonly choice: PenaltyChoice;
}

/** Tunes the penalty if there is none, then fits in the cheaper form. */
export function* solveRows(
  data: DataSet,
  settings: PenalizedPlsSettings,
  roughness: Roughness,
  context: FitContext,
): Piecewise<Solved> {
  const { maxComponents, backend, final } = context;
  const { penalty } = settings;
  const countIsOpen = final && settings.components === undefined && maxComponents > 1;
  const { choice, components, warnings } =
    penalty === undefined || countIsOpen
      ? yield* byInnerFolds(data, settings, roughness, context)
      : { choice: { penalty, tuning: null }, components: undefined, warnings: [] };
  const smoother = createSmoother(roughness, choice.penalty);
  const way = cheapestWay(data, settings, { components: maxComponents, folds: 1, penalties: 1, backend });
  const dual = way === "kernel" ? solveDual(data, settings, smoother, maxComponents, backend) : null;
  // The kernel squares the condition number: where that shows, the rows can go further.
  const solution =
    dual && (settings.form === "dual" || dual.warnings.length === 0)
      ? dual
      : solvePrimal(fromRows(data, settings, backend), smoother, maxComponents, backend);
  return { solution, choice, components, warnings: [...solution.warnings, ...warnings] };
}

function* byInnerFolds(
  data: DataSet,
  settings: PenalizedPlsSettings,
  roughness: Roughness,
  { maxComponents: wanted, backend }: FitContext,
): Piecewise<Omit<Solved, "solution">> {
  const [folds, grid] = [innerFolds(data, settings, backend), penaltyGrid(settings)];
  const components = Math.min(wanted, folds.smallestTraining - (settings.center.includes("x") ? 1 : 0));
  const work = { components, folds: folds.count, penalties: grid.values.length, backend };
  const way = cheapestWay(data, settings, work);
  const search = { data, settings, smootherAt: smoothersOf(roughness), maxComponents: components, backend };
  const { choice, position, profiles, warnings } = yield* tune({
    folds,
    grids: [grid],
    path: components,
    at: settings.components,
    predict: way === "kernel" ? dualPaths(search) : primalPaths(search, way),
  });
  const { values, scores } = profiles.penalty;
  const rising = (list: readonly number[]): Float64Array => Float64Array.from(list).reverse();
  const tried = { penalties: rising(values), errors: rising(scores) };
  const chosen = { penalty: choice.penalty, tuning: settings.penalty === undefined ? tried : null };
  return { choice: chosen, components: settings.components ?? position, warnings };
}

export function solveMoments(
  moments: Moments,
  penalty: number,
  roughness: Roughness,
  context: FitContext,
): Solved {
  const smoother = createSmoother(roughness, penalty);
  const solution = solvePrimal(fromMoments(moments), smoother, context.maxComponents, context.backend);
  return { solution, choice: { penalty, tuning: null }, warnings: solution.warnings };
}
