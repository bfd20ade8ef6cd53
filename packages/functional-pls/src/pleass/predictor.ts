// Every integral ∫f·(X − mean) is cᵀz with c = ∫f·U, so its conditional mean and variance follow from those of z.
import type { FitContext, Fitted, Matrix } from "@foldwise/core";
import { normalQuantile } from "@foldwise/core/statistics";
import { quadratureWeights } from "@foldwise/functional";
import { multiply, rowOf, zeros } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { type Components, slopesAt } from "./components.js";
import { conditioner } from "./conditional.js";
import { type CurveMoments, covarianceRoot, timesColumns } from "./moments.js";

export interface Predictor extends Required<Pick<Fitted, "predict" | "predictPath" | "predictInterval">> {
  /** N × K: E[z | readings] of each row. */
  expected(x: Matrix): Matrix;
  /** The expected ∫f·(X − mean), for each row of `x` and each row f of `functions`. */
  integrals(x: Matrix, functions: Matrix): Matrix;
}

/** For rows on `axis`, with NaN for gaps. */
export function predictorOn(
  axis: Float64Array,
  solution: CurveMoments & Components,
  { backend }: FitContext,
): Predictor {
  const { responseMeans, yLoadings } = solution;
  const responses = responseMeans.length;
  const condition = conditioner(solution, backend);
  const weightedRoot = timesColumns(covarianceRoot(solution), quadratureWeights(solution.grid));
  const size = weightedRoot.rows;
  const combinations = (functions: Matrix): Matrix =>
    multiply(functions, weightedRoot, { transposeB: true, backend });

  function expected(x: Matrix): Matrix {
    const all = zeros(x.rows, size);
    let row = 0;
    for (const conditional of condition(x, axis)) all.data.set(conditional.expected, size * row++);
    return all;
  }

  const integrals = (x: Matrix, functions: Matrix): Matrix =>
    multiply(expected(x), combinations(functions), { transposeB: true, backend });

  return {
    expected,
    integrals,
    predict(x, components) {
      const predictions = integrals(x, slopesAt(solution, components, backend));
      for (let at = 0; at < predictions.data.length; at++)
        predictions.data[at] += responseMeans[at % responses];
      return predictions;
    },
    predictPath(x, path) {
      const scores = integrals(x, solution.directions);
      for (let row = 0; row < x.rows; row++) {
        const out = rowOf(path, row);
        for (let at = 0; at < out.length; at++) {
          const a = Math.floor(at / responses);
          const step = a < scores.columns ? scores.data[row * scores.columns + a] * yLoadings.data[at] : 0;
          out[at] = (a === 0 ? responseMeans[at] : out[at - responses]) + step;
        }
      }
    },
    predictInterval(x, components, confidence) {
      const targets = combinations(slopesAt(solution, components, backend));
      const quantile = -normalQuantile((1 - confidence) / 2);
      const [lower, upper] = [zeros(x.rows, responses), zeros(x.rows, responses)];
      let at = 0;
      for (const conditional of condition(x, axis)) {
        for (let m = 0; m < responses; m++, at++) {
          const centre = responseMeans[m] + dot(conditional.expected, 0, targets.data, m * size, size);
          const reach = quantile * Math.sqrt(conditional.variance(rowOf(targets, m)));
          lower.data[at] = centre - reach;
          upper.data[at] = centre + reach;
        }
      }
      return { lower, upper };
    },
  };
}
