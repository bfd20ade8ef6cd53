// Chooses the neighbours, the sparsity and the fusion by how well held-out nodes are predicted, and fits the path.
import type { DataSet, FitContext, Matrix, Piecewise, Warning } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { type FoldTask, innerFolds, tune } from "@foldwise/validate/toolkit";
import { interim } from "../../path/grids.js";
import type { Columns } from "./columns.js";
import { createGraph, type Graph } from "./graph.js";
import { type NetworkPath, solvePaths } from "./path-solver.js";
import { expandScores, placeRows, predictScores } from "./predict.js";
import { fusionsOf, type NetworkLassoSettings, neighbourCountsOf, penaltiesOf } from "./settings.js";
import { type Network, prepareTraining } from "./training-set.js";

/** Inner folds only rank candidates. */
const TUNING_TOLERANCE = 3e-3;

export interface Trained {
  readonly network: Network;
  readonly path: NetworkPath;
  readonly neighbours: number;
  readonly penalty: number;
  readonly edgeCount: number;
  readonly components?: number;
  readonly warnings: readonly Warning[];
}

export function* tunedPath(
  settings: NetworkLassoSettings,
  columns: Columns,
  data: DataSet,
  context: FitContext,
): Piecewise<Trained> {
  const { backend } = context;
  const { tolerance, maxIterations } = settings;
  const [counts, penalties, fusionGrid] = [neighbourCountsOf, penaltiesOf, fusionsOf].map((of) =>
    of(settings),
  );
  const fusions = fusionGrid.values;
  const { network, holds, problemOn } = prepareTraining(settings, columns, data, context);
  const graphOf = (count: number): Graph => createGraph(settings, columns, network.keys, count);
  // The densest graph comes first, so that one too large is refused before any work.
  const densest = problemOn(graphOf(counts.values[0]));

  function* predict({ fold, choices, pulse }: FoldTask): Iterable<Matrix> {
    const inner = prepareTraining(settings, columns, fold.training(), context);
    const limits = { tolerance: Math.max(tolerance, TUNING_TOLERANCE), maxIterations, pulse };
    const out = zeros(fold.heldOutRows.length, fusions.length * data.y.columns);
    for (const count of new Set(choices.map(({ neighbours }) => neighbours))) {
      const graph = createGraph(settings, columns, inner.network.keys, count);
      const placed = placeRows(columns, inner.network, graph, fold.heldOutX());
      const own = choices.flatMap(({ neighbours, penalty }) => (neighbours === count ? [penalty] : []));
      for (const path of solvePaths(inner.problemOn(graph), { penalties: own, fusions }, limits, backend))
        yield expandScores(inner.network, predictScores(placed, path), backend, out);
    }
  }

  const simpler = counts.simpler?.filter((count) => count < network.keys.rows && holds(graphOf(count)));
  const tuned =
    counts.values.length * penalties.values.length > 1 || (context.final && fusions.length > 1)
      ? yield* tune({
          folds: innerFolds(data, settings, backend),
          grids: [{ ...counts, simpler }, penalties],
          path: interim(fusionGrid, !context.final),
          predict,
        })
      : undefined;
  const { neighbours = counts.values[0], penalty = penalties.values[0] } = tuned?.choice ?? {};
  const problem = neighbours === counts.values[0] ? densest : problemOn(graphOf(neighbours));
  const pulse = (): void => context.progress?.({ stage: "Fusing nodes", done: 0, total: 1 });
  const [path] = solvePaths(
    problem,
    { penalties: [penalty], fusions },
    { tolerance, maxIterations, pulse },
    backend,
  );

  const warnings = [...(tuned?.warnings ?? [])];
  if (path.unconverged > 0) {
    const message = `The solver did not converge in ${maxIterations} steps at fusion ${fusions[path.unconverged - 1]}. Raise maxIterations.`;
    warnings.push({ code: "NOT_CONVERGED", message, components: path.unconverged });
  }
  const components = tuned?.position;
  return { network, path, neighbours, penalty, edgeCount: problem.edges.length, components, warnings };
}
