// The final robust fit of each count, on all the training rows.
import { DataError, type DataSet, type FitContext } from "@foldwise/core";
import type { Choice, TuningResult } from "@foldwise/validate/toolkit";
import type { Features } from "../features.js";
import type { SolvedModel } from "../result/path.js";
import type { BasisSettings, IterationSettings } from "../types.js";
import { robustSolver } from "./reweight.js";

/** How many runners-up are tried for a winner whose weights do not settle. */
const RUNNERS_UP = 4;

/**
 * A candidate whose weights do not settle gives way to the next best that does, and loses its score in `scores`, which has those of each trial.
 * A count that too few cases are left for repeats the one before, unless it was asked for.
 */
export function solveRobust(
  { winners, trials }: TuningResult,
  basisAt: (size: number) => { features: Features; table: DataSet },
  settings: IterationSettings & BasisSettings,
  { backend, progress }: FitContext,
): { solved: SolvedModel[]; scores: Map<Choice, number[]> } {
  const scores = new Map(trials.map((trial) => [trial.choice, [...trial.scores]]));

  function solve(choice: Choice, components: number): SolvedModel | null {
    const { features, table } = basisAt(choice.basisSize);
    const found = robustSolver(table.x, table.y, settings, backend)(components, choice.sparsity ?? 0);
    if (!found) return null;
    const { cases, converged, iterations, ...solution } = found;
    return {
      solution,
      features,
      cases,
      details: { basisSize: choice.basisSize, ...choice, converged, iterations },
    };
  }

  function settled(winner: Choice, a: number): SolvedModel | null {
    const best = solve(winner, a + 1);
    if (best?.details.converged) return best;
    const others = trials
      .filter((trial) => trial.choice !== winner && Number.isFinite(trial.scores[a]))
      .sort((one, other) => one.scores[a] - other.scores[a])
      .slice(0, RUNNERS_UP)
      .map(({ choice }) => choice);
    for (const [rank, choice] of others.entries()) {
      const model = solve(choice, a + 1);
      if (!model?.details.converged) continue;
      for (const passed of [winner, ...others.slice(0, rank)])
        (scores.get(passed) as number[])[a] = Number.POSITIVE_INFINITY;
      return model;
    }
    return best;
  }

  const solved: SolvedModel[] = [];
  for (const [a, winner] of winners.entries()) {
    const model = settled(winner, a) ?? (a + 1 === settings.components ? undefined : solved[a - 1]);
    if (!model)
      throw new DataError(
        `fewer than ${a + 3} of the ${basisAt(winner.basisSize).table.x.rows} rows keep a positive case weight, too few for ${a + 1} components. Use fewer components or more rows.`,
      );
    solved.push(model);
    progress?.({ stage: "robust fits", done: a + 1, total: winners.length });
  }
  return { solved, scores };
}
