// Chooses the neighbours, the sparsity and the fusion by how well held-out nodes are predicted, and fits the path.
import type { DataSet, FitContext, Matrix, Warning } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { createTuner, type InnerFold } from "@foldwise/validate/toolkit";
import { candidateWarnings, positionWarnings } from "../../shared/warnings.js";
import type { Columns } from "./columns.js";
import { createGraph } from "./graph.js";
import { type NetworkPath, solvePaths } from "./path.js";
import { expandScores, placeRows, predictScores } from "./predict.js";
import { fusionsOf, type NetworkLassoSettings, neighbourCountsOf, penaltiesOf } from "./settings.js";
import { type Network, prepareTraining } from "./training.js";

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

export function train(
  settings: NetworkLassoSettings,
  columns: Columns,
  data: DataSet,
  context: FitContext,
): Trained {
  const { backend } = context;
  const { tolerance, maxIterations } = settings;
  const [counts, penalties, fusions] = [neighbourCountsOf, penaltiesOf, fusionsOf].map((of) => of(settings));
  const { network, problemOn } = prepareTraining(settings, columns, data, context);
  // The densest graph comes first, so that one too large is refused before any work.
  const densest = problemOn(createGraph(settings, columns, network.keys, counts[0]));
  const candidates = counts.length * penalties.length;
  const tuned = candidates > 1 || (context.final && fusions.length > 1);
  const tuner = tuned && createTuner(data, { folds: settings.innerFolds, seed: settings.seed, backend });
  const total = 1 + (tuner ? tuner.heldOut.length * candidates : 0);
  let done = 0;
  const pulse = (): void => context.progress?.({ stage: "Fusing nodes", done, total });

  function* heldOutPaths(fold: InnerFold): Generator<Matrix> {
    const inner = prepareTraining(settings, columns, fold.training(), context);
    const limits = { tolerance: Math.max(tolerance, TUNING_TOLERANCE), maxIterations, pulse };
    const out = zeros(fold.heldOutRows.length, fusions.length * data.y.columns);
    for (const count of counts) {
      const graph = createGraph(settings, columns, inner.network.keys, count);
      const placed = placeRows(columns, inner.network, graph, fold.heldOutX());
      for (const path of solvePaths(inner.problemOn(graph), { penalties, fusions }, limits, backend)) {
        done++;
        yield expandScores(inner.network, predictScores(placed, path), backend, out);
      }
    }
  }

  const choice = tuner ? tuner.choose(fusions.length, heldOutPaths) : undefined;
  const candidate = choice?.candidate ?? 0;
  const neighbours = counts[Math.floor(candidate / penalties.length)];
  const penalty = penalties[candidate % penalties.length];
  const problem =
    neighbours === counts[0] ? densest : problemOn(createGraph(settings, columns, network.keys, neighbours));
  const [path] = solvePaths(
    problem,
    { penalties: [penalty], fusions },
    { tolerance, maxIterations, pulse },
    backend,
  );

  const warnings: Warning[] = [];
  // The usual grids reach as far as makes a difference, so only the user's own have an edge.
  if (choice && settings.penalties) {
    const grid = { name: "penalty", list: "penalties", values: penalties };
    warnings.push(...candidateWarnings(grid, choice, (one) => one % penalties.length));
  }
  if (choice && settings.fusions && context.final)
    warnings.push(...positionWarnings({ name: "fusion", list: "fusions", values: fusions }, choice));
  if (path.unconverged > 0) {
    const message = `The solver did not converge in ${maxIterations} steps at fusion ${fusions[path.unconverged - 1]}. Raise maxIterations.`;
    warnings.push({ code: "NOT_CONVERGED", message, components: path.unconverged });
  }
  const components = choice?.components;
  return { network, path, neighbours, penalty, edgeCount: problem.edges.length, components, warnings };
}
