import type { DataSet, FitContext, Fitted, Moments, Warning } from "@foldwise/core";
import { fromMoments, fromRows } from "@foldwise/pls/toolkit";
import { edgeWarnings, type PenaltyChoice } from "./choice.js";
import { cheapestWay } from "./costs.js";
import { solveDual } from "./dual.js";
import { solvePrimal } from "./primal.js";
import type { PenalizedPlsSettings } from "./settings.js";
import { createSmoother, type Roughness } from "./smoother.js";
import type { Solution } from "./solution.js";
import { tune } from "./tune.js";

export interface Solved extends Pick<Fitted, "components"> {
  readonly warnings: readonly Warning[];
  readonly solution: Solution;
  readonly choice: PenaltyChoice;
}

/** Tunes the penalty if there is none, then fits in the cheaper form. */
export function solveRows(
  data: DataSet,
  settings: PenalizedPlsSettings,
  roughness: Roughness,
  context: FitContext,
): Solved {
  const { maxComponents, backend } = context;
  const { components, ...choice } =
    settings.penalty === undefined
      ? tune(data, settings, roughness, context)
      : {
          penalty: settings.penalty,
          tuning: null,
          components: bestCount(data, settings, roughness, context),
        };
  const smoother = createSmoother(roughness, choice.penalty);
  const way = cheapestWay(data, settings, { components: maxComponents, folds: 1, penalties: 1, backend });
  const dual = way === "kernel" ? solveDual(data, settings, smoother, maxComponents, backend) : null;
  // The kernel squares the condition number: where that shows, the rows can go further.
  const solution =
    dual && (settings.form === "dual" || dual.warnings.length === 0)
      ? dual
      : solvePrimal(fromRows(data, settings, backend), smoother, maxComponents, backend);
  return { solution, choice, components, warnings: [...solution.warnings, ...edgeWarnings(choice)] };
}

/** With the penalty given, only a model whose count was left out needs the inner folds. */
function bestCount(
  data: DataSet,
  settings: PenalizedPlsSettings,
  roughness: Roughness,
  context: FitContext,
): number | undefined {
  if (!context.final || settings.components !== undefined || context.maxComponents === 1) return undefined;
  return tune(data, { ...settings, penalties: [settings.penalty ?? 0] }, roughness, context).components;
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
