import { definePreprocessor, type Plugin, type Preprocessor, SettingError } from "@foldwise/core";
import { absoluteSum, removeProjection } from "@foldwise/linalg/toolkit";
import { createSmoother, PENALTY, TOLERANCE } from "./smoother.js";

export interface AlsSettings {
  /** Stiffness λ of the baseline, from 1e-3 to 1e12. Default 1e6. */
  readonly penalty: number;
  /**
   * The weight p of points above the baseline, from 1e-6 to 1 − 1e-6; those below have 1 − p. Near 0 for peaks
   * that point up, near 1 for peaks that point down. Default 0.01.
   */
  readonly asymmetry: number;
  /** A spectrum that has not converged after this many is an error. Default 200. */
  readonly maxIterations: number;
}

/** Plain reweighting is fastest and has nearly always converged by now; if not, it may be going round a cycle. */
const PLAIN_ITERATIONS = 30;

/**
 * Asymmetric least squares: subtracts the z that minimises Σ w·(x − z)² + λ·Σ (Δ²z)², where w is p above z and
 * 1 − p below. The sum is strictly convex, so z is unique, and reweighting is Newton's method for it.
 */
export const als: Plugin<AlsSettings, Preprocessor> = definePreprocessor<AlsSettings>({
  name: "als",
  kind: "row-wise",
  summary: "Asymmetric least squares: subtracts a smooth baseline that runs under the peaks",
  module: import.meta.url,
  settings: {
    penalty: PENALTY,
    asymmetry: {
      type: "number",
      min: 1e-6,
      max: 0.999999,
      default: 0.01,
      summary: "Weight of points above the baseline; near 1 for peaks that point down",
    },
    maxIterations: {
      type: "integer",
      min: 1,
      default: 200,
      summary: "Iterations before giving up with an error",
    },
  },
  prepare({ penalty, asymmetry, maxIterations }, input) {
    const n = input.variables;
    const smoother = createSmoother(input, penalty);
    const weights = new Float64Array(n);
    const baseline = new Float64Array(n);
    const step = new Float64Array(n);
    return {
      apply(row, out) {
        removeProjection(row, smoother.lines);
        const negligible = TOLERANCE * absoluteSum(row);
        baseline.fill(0);
        weights.fill(0);
        out.set(row);
        for (let iteration = 0; iteration < maxIterations; iteration++) {
          if (reweight(weights, out, asymmetry)) smoother.factor(weights);
          smoother.newtonStep(weights, out, baseline, step);
          const share =
            iteration < PLAIN_ITERATIONS
              ? 1
              : descendingShare(smoother.curvature(weights, step), weights, out, step);
          for (let k = 0; k < n; k++) {
            baseline[k] += share * step[k];
            out[k] = row[k] - baseline[k];
          }
          if (absoluteSum(step) <= negligible) return;
        }
        throw new SettingError(
          `the baseline has not converged after ${maxIterations} iterations. Raise maxIterations.`,
        );
      },
    };
  },
});

/** Sets the weights from the signs of the residual, and says whether any changed. */
function reweight(weights: Float64Array, residual: Float64Array, asymmetry: number): boolean {
  let changed = false;
  for (let k = 0; k < weights.length; k++) {
    const weight = residual[k] > 0 ? asymmetry : 1 - asymmetry;
    if (weight !== weights[k]) changed = true;
    weights[k] = weight;
  }
  return changed;
}

/**
 * The first t of 1, ½, ¼, … for which t·step lowers the sum enough (Armijo's rule), which rules out cycles.
 * With c = stepᵀH·step the sum falls by c·t·(2 − t), less what the points that change sides add.
 */
function descendingShare(
  curvature: number,
  weights: Float64Array,
  residual: Float64Array,
  step: Float64Array,
): number {
  for (let share = 1; ; share /= 2) {
    let added = 0;
    for (let k = 0; k < step.length; k++) {
      const next = residual[k] - share * step[k];
      if (next > 0 !== residual[k] > 0) added += (1 - 2 * weights[k]) * next * next;
    }
    if (!(added > 0.9 * curvature * share * (2 - share))) return share;
  }
}
