// A network fit in a model file.
import type { Matrix, RestoreContext, State, StateReader } from "@foldwise/core";
import { savedPosition } from "../../path/position.js";
import type { Columns } from "./columns.js";
import type { Trained } from "./tuned-path.js";

export function networkState({ network, path, neighbours, penalty, edgeCount }: Trained): State {
  return {
    ...network,
    nodeOfRow: Float64Array.from(network.nodeOfRow),
    nodeCount: network.keys.rows,
    scoreCount: network.functions.rows,
    ...path,
    solutions: path.solutions.map((solution) => ({ ...solution, curveCount: solution.curves.rows })),
    neighbours,
    penalty,
    edgeCount,
  };
}

export function readNetwork(saved: StateReader, columns: Columns, context: RestoreContext): Trained {
  const [nodes, size, p] = [
    saved.integer("nodeCount", 1),
    saved.integer("scoreCount", 1),
    columns.names.length,
  ];
  const nodeOfRow = saved.vector("nodeOfRow");
  requireIndices(saved, "nodeOfRow", nodeOfRow, nodes);
  const solutions = saved.objects("solutions").map((solution) => {
    const curves = solution.matrix("curves", solution.integer("curveCount", 1), size);
    const choices: Matrix = solution.matrix("choices", nodes, p);
    requireIndices(solution, "choices", choices.data, curves.rows);
    return { fusion: solution.number("fusion"), curves, choices };
  });
  if (solutions.length !== context.maxComponents)
    saved.fail("solutions", `expected ${context.maxComponents}, found ${solutions.length}.`);
  return {
    network: {
      mean: saved.vector("mean", context.responses),
      functions: saved.matrix("functions", size, context.responses),
      offsets: saved.vector("offsets", p),
      factors: saved.vector("factors", p),
      keys: saved.matrix("keys", nodes, columns.graphParts.length),
      nodeOfRow: Int32Array.from(nodeOfRow),
      samples: saved.texts("samples", nodeOfRow.length),
      design: saved.matrix("design", nodeOfRow.length, p),
    },
    path: {
      sparsity: saved.number("sparsity"),
      pooled: saved.matrix("pooled", p, size),
      solutions,
      unconverged: saved.integer("unconverged", 0),
    },
    neighbours: saved.integer("neighbours", 0),
    penalty: saved.number("penalty"),
    edgeCount: saved.integer("edgeCount", 0),
    components: savedPosition(context),
    warnings: [],
  };
}

function requireIndices(saved: StateReader, field: string, values: Float64Array, count: number): void {
  const bad = values.find((value) => !(Number.isInteger(value) && value >= 0 && value < count));
  if (bad !== undefined) saved.fail(field, `expected whole numbers from 0 to ${count - 1}, found ${bad}.`);
}
