import type { FitContext, Matrix } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import type { Problem } from "./problem.js";
import { coefficientsAt, copyVertex, quantileSolver, type Vertex } from "./simplex.js";

export interface ExactFit {
  /** p × T, standardised. */
  readonly effects: Matrix;
  /** The same under other weights, starting from this fit. */
  reweighted(weights: Float64Array): Matrix;
}

/** Quantile regression at each point by itself. */
export function fitExactly(
  { design, y, quantile }: Problem,
  weights: Float64Array,
  context: FitContext,
): ExactFit {
  const solver = quantileSolver(design.matrix, quantile);
  const size = design.terms.length;
  const coefficients = new Float64Array(size);
  const columns = Array.from({ length: y.rows }, (_, t) => rowOf(y, t));
  const untied = columns.map(solver.untie);

  function effectsAt(vertexAt: (t: number) => Vertex): Matrix {
    const effects = zeros(size, y.rows);
    for (let t = 0; t < y.rows; t++) {
      coefficientsAt(vertexAt(t), columns[t], coefficients);
      for (let k = 0; k < size; k++) effects.data[k * y.rows + t] = coefficients[k];
    }
    return effects;
  }

  const vertices = untied.map((values, t) => {
    context.progress?.({ stage: "points", done: t + 1, total: y.rows });
    return copyVertex(solver.descend(values, weights, solver.first));
  });
  return {
    effects: effectsAt((t) => vertices[t]),
    reweighted: (others) => effectsAt((t) => solver.descend(untied[t], others, vertices[t])),
  };
}
