import type { Model, PredictOptions } from "@foldwise/core";
import { fitOf } from "./fit-of.js";
import { squaresAlong } from "./offered.js";

/** Cumulative shares, from 0 to 1, of the standardised training data's sums of squares. Entry 0 is for no components. */
export interface ExplainedVariance {
  /** [components], of all the preprocessed variables together. */
  readonly x: number[];
  /** [components][response]; 0 for a constant response. */
  readonly y: number[][];
}

export function explainedVariance(model: Model, options: PredictOptions = {}): ExplainedVariance {
  const fit = fitOf(model, options);
  const { scoreSquares, loadings, yLoadings, training } = fit;
  const total = training.xSquares.reduce((sum, squares) => sum + squares, 0);
  const x = [0];
  const y = [Array.from(training.ySquares, () => 0)];
  const add = (before: number, part: number, whole: number): number =>
    whole > 0 ? Math.min(1, before + part / whole) : 0;
  for (let a = 0; a < fit.components; a++) {
    if (a >= fit.used) {
      x.push(x[a]);
      y.push([...y[a]]);
      continue;
    }
    x.push(add(x[a], squaresAlong(fit, loadings, a), total));
    y.push(
      y[a].map((before, m) =>
        add(before, scoreSquares[a] * yLoadings.data[a * yLoadings.columns + m] ** 2, training.ySquares[m]),
      ),
    );
  }
  return { x, y };
}
