// The simulation that both papers use: curves are sums of cubic B-splines with standard normal weights, at 501 points.
import type { Matrix, Model, Random } from "@foldwise/core";
import { drawChiSquared } from "@foldwise/core/statistics";
import { bsplineBasis, quadratureWeights } from "@foldwise/functional";
import type { SplineFitted } from "@foldwise/functional-pls";
import { multiply, rowOf, transpose } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { normalMatrix, unitGrid } from "../../simulation/curves.js";
import { mean } from "../../simulation/replicates.js";

const AXIS = unitGrid(501);
const QUADRATURE = quadratureWeights(AXIS);
const SIGNAL_TO_NOISE = 5;

export interface Design {
  readonly noiseVariance: number;
  /** The first `outliers` rows get a disturbed response, and then another curve. */
  draw(random: Random, rows: number, outliers?: number): { x: Matrix; y: Float64Array; axis: Float64Array };
  /** The exact expected squared error on a new, clean sample. */
  testError(fitted: SplineFitted, components: number): number;
  /** The mean squared error of the slope over the points from `start` to before `end`. */
  slopeError(fitted: SplineFitted, components: number, start?: number, end?: number): number;
}

export function splineDesign(size: number, slope: (t: number) => number): Design {
  const functions = transpose(bsplineBasis({ domain: [0, 1], size, ends: "repeated" }).evaluate(AXIS));
  const truth = AXIS.map(slope);
  const coefficients = truth.map((value, j) => value * QUADRATURE[j]);
  const times = (rows: Matrix, data: Float64Array): Float64Array =>
    multiply(rows, { rows: data.length, columns: 1, data }).data;
  const variance = (vector: Float64Array): number => Math.hypot(...times(functions, vector)) ** 2;
  const noiseVariance = variance(coefficients) / SIGNAL_TO_NOISE;
  return {
    noiseVariance,
    draw(random, rows, outliers = 0) {
      const weights = normalMatrix(random, rows, size);
      const effects = times(functions, coefficients);
      const y = new Float64Array(rows).map((_, i) => {
        const noise = i < outliers ? 0.75 + random.normal() : Math.sqrt(noiseVariance) * random.normal();
        return dot(rowOf(weights, i), 0, effects, 0, size) + noise;
      });
      for (let at = 0; at < outliers * size; at++) weights.data[at] = drawChiSquared(random, 2);
      return { x: multiply(weights, functions), y, axis: AXIS };
    },
    testError(fitted, components) {
      const gaps = fitted.coefficients(components).data.map((value, j) => value - coefficients[j]);
      return noiseVariance + variance(gaps) + fitted.intercept(components)[0] ** 2;
    },
    slopeError(fitted, components, start = 0, end = AXIS.length) {
      const values = fitted.slope(components).evaluate(AXIS);
      return mean(values.map((value, j) => (value - truth[j]) ** 2).subarray(start, end));
    },
  };
}

/** The count of least tuning score, for a model whose path was cut at the paper's limit. */
export function bestCount({ fitted }: Model<SplineFitted>): number {
  return fitted.tuning.reduce((best, row) => (row.score < best.score ? row : best)).components;
}
