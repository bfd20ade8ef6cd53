// The final robust fit of each count, on all the training rows.
import { DataError, type DataSet, type FitContext } from "@foldwise/core";
import type { Features } from "../features.js";
import type { SolvedModel } from "../result/path.js";
import type { SizedTrial } from "../tuning/basis-sizes.js";
import { choose } from "../tuning/trials.js";
import type { BasisSettings, IterationSettings } from "../types.js";
import { robustSolver } from "./reweight.js";

/** How many runners-up are tried for a winner whose weights do not settle. */
const RUNNERS_UP = 4;

/**
 * A candidate whose weights do not settle gives way to the next best that does, and loses its score in `trials`.
 * A count that too few cases are left for repeats the one before, unless it was asked for.
 */
export function solveRobust(
  trials: readonly SizedTrial[],
  featureRows: (features: Features) => DataSet,
  settings: IterationSettings & BasisSettings,
  { backend, progress }: FitContext,
): SolvedModel[] {
  function solve({ features, candidate }: SizedTrial, components: number): SolvedModel | null {
    const { x, y } = featureRows(features);
    const found = robustSolver(x, y, settings, backend)(components, candidate.sparsity ?? 0);
    if (!found) return null;
    const { cases, converged, iterations, ...solution } = found;
    return { solution, features, cases, details: { ...candidate, converged, iterations } };
  }

  function settled(winner: SizedTrial, a: number): SolvedModel | null {
    const best = solve(winner, a + 1);
    if (best?.details.converged) return best;
    const others = trials
      .filter((trial) => trial !== winner && Number.isFinite(trial.scores[a]))
      .sort((one, other) => one.scores[a] - other.scores[a])
      .slice(0, RUNNERS_UP);
    for (const [rank, trial] of others.entries()) {
      const model = solve(trial, a + 1);
      if (!model?.details.converged) continue;
      for (const passed of [winner, ...others.slice(0, rank)]) passed.scores[a] = Number.POSITIVE_INFINITY;
      return model;
    }
    return best;
  }

  const { winners } = choose(trials);
  const solved: SolvedModel[] = [];
  for (const [a, winner] of winners.entries()) {
    const model = settled(winner, a) ?? (a + 1 === settings.components ? undefined : solved[a - 1]);
    if (!model)
      throw new DataError(
        `fewer than ${a + 3} of the ${featureRows(winner.features).x.rows} rows keep a positive case weight, too few for ${a + 1} components. Use fewer components or more rows.`,
      );
    solved.push(model);
    progress?.({ stage: "robust fits", done: a + 1, total: winners.length });
  }
  return solved;
}
