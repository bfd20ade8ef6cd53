// A new node takes, for each regressor, the weighted geometric median of its neighbours' curves. That minimises the
// fusion penalty that it would add.
import type { Backend, Matrix } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { type Columns, keysOf, regressorsOf } from "./columns.js";
import { labelEqual, membersOf } from "./connected.js";
import { geometricMedian } from "./geometric-median.js";
import type { Graph, Neighbour } from "./graph.js";
import type { NetworkPath, NetworkSolution } from "./path-solver.js";
import type { ResponseBasis } from "./response-scores.js";
import type { Network } from "./training-set.js";

/** New rows, with those that lie at one place together. */
export interface Placed {
  readonly design: Matrix;
  readonly places: readonly { rows: readonly number[]; neighbours: readonly Neighbour[] }[];
}

export function placeRows(columns: Columns, network: Network, graph: Graph, x: Matrix): Placed {
  const keys = keysOf(columns, x);
  const together = membersOf(labelEqual(Array.from({ length: x.rows }, (_, row) => rowOf(keys, row).join())));
  return {
    design: regressorsOf(columns, x, network),
    places: together.map((rows) => ({ rows, neighbours: graph.neighboursOf(rowOf(keys, rows[0])) })),
  };
}

/** N × (solutions·K). */
export function predictScores(
  { design, places }: Placed,
  { pooled, solutions }: Pick<NetworkPath, "pooled" | "solutions">,
): Matrix {
  const size = pooled.columns;
  const scores = zeros(design.rows, solutions.length * size);
  for (const [position, solution] of solutions.entries()) {
    for (const { rows, neighbours } of places) {
      for (let d = 0; d < design.columns; d++) {
        const curve = neighbours.length > 0 ? medianCurve(solution, neighbours, d) : rowOf(pooled, d);
        for (const row of rows) {
          const at = row * scores.columns + position * size;
          addScaled(scores.data, at, design.data[row * design.columns + d], curve, 0, size);
        }
      }
    }
  }
  return scores;
}

function medianCurve(
  { curves, choices }: NetworkSolution,
  neighbours: readonly Neighbour[],
  d: number,
): Float64Array {
  const weights = new Map<number, number>();
  for (const { node, weight } of neighbours) {
    const choice = choices.data[node * choices.columns + d];
    weights.set(choice, (weights.get(choice) ?? 0) + weight);
  }
  const points = Array.from(weights.keys(), (choice) => rowOf(curves, choice));
  return geometricMedian(points, [...weights.values()]);
}

/** Each K scores become M values, side by side as the scores are. */
export function expandScores(
  { mean, functions }: ResponseBasis,
  scores: Matrix,
  backend: Backend,
  out: Matrix = zeros(scores.rows, (scores.columns / functions.rows) * mean.length),
): Matrix {
  const rows = scores.data.length / functions.rows;
  for (let row = 0; row < rows; row++) out.data.set(mean, row * mean.length);
  const curves = { rows, columns: mean.length, data: out.data };
  backend.gemm({ rows, columns: functions.rows, data: scores.data }, functions, curves, { accumulate: true });
  return out;
}
