import type { Matrix, Method, Plugin } from "@foldwise/core";
import { gram, rowRange } from "@foldwise/linalg";
import { copyOf, scaleVector, symmetricEigen } from "@foldwise/linalg/toolkit";
import { largestSize, orthonormalised, times } from "../algebra/dense.js";
import type { Training } from "../algebra/training-set.js";
import { defineMethod } from "../method/define-method.js";
import { componentSettings, iterationSetting } from "../method/settings.js";
import { toPath } from "../method/warnings.js";
import type { BasisFitted, DetailedFitted, IterativeSettings } from "../types.js";
import { fitByEm } from "./em.js";

/** `logLikelihood` is that of the standardised X and Y together. */
export type EmPlsFitted = BasisFitted & DetailedFitted<{ readonly logLikelihood: number }>;

const USUAL_COUNT = 10;

/** The leading singular vectors of XᵀY, as far as its rank goes. */
function singularVectors({ cross, backend }: Training, count: number): [left: Matrix, right: Matrix] {
  const scaled = copyOf(cross);
  scaleVector(scaled.data, 1 / (largestSize(scaled.data) || 1));
  const { values, vectors } = symmetricEigen(gram(scaled, { ofRows: true, backend }));
  const rank = values.filter((value) => value > 64 * Number.EPSILON * values[0]).length;
  const right = rowRange(vectors, 0, Math.min(count, rank));
  return [orthonormalised(times(right, scaled, backend)), right];
}

export const emPls: Plugin<IterativeSettings, Method<EmPlsFitted>> = defineMethod<
  IterativeSettings,
  EmPlsFitted
>({
  name: "em-pls",
  summary: "Probabilistic PLS by expectation–maximisation, with at most one component a response",
  settings: { ...componentSettings(USUAL_COUNT), maxIterations: iterationSetting(5000) },
  usualCount: USUAL_COUNT,
  limit: (_settings, { samples, variables, responses }) => ({
    most: Math.min(samples - 1, variables, responses),
    rule: `min(rows − 1, variables, responses), with ${responses} response${responses === 1 ? "" : "s"} here; simpls allows more`,
  }),
  basis: "each",
  details: { logLikelihood: "Log-likelihood" },
  prepare:
    (training, { maxIterations }) =>
    ({ count, rough }) => {
      const [left, right] = singularVectors(training, count);
      const steps = Array.from({ length: left.rows }, (_, index) =>
        fitByEm(training, rowRange(left, 0, index + 1), rowRange(right, 0, index + 1), {
          tolerance: rough ? 1e-4 : 1e-6,
          maxIterations,
        }),
      );
      return toPath(steps, count);
    },
});
