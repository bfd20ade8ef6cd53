import { DataError, type Layout, type Matrix, SettingError, type SettingSpec } from "@foldwise/core";
import { median } from "@foldwise/core/statistics";
import { zeros } from "@foldwise/linalg";
import { evenStep, factorBanded, polynomialBasis, solveBanded } from "@foldwise/linalg/toolkit";

export const PENALTY: SettingSpec = {
  type: "number",
  min: 1e-3,
  max: 1e12,
  default: 1e6,
  summary: "Stiffness of the baseline; tenfold steps make a visible change",
};

/** A step smaller than this share of the spectrum ends an iteration. */
export const TOLERANCE = 1e-10;

/** Minimises Σ w·(x − z)² + λ·|Dz|² over z by Newton steps, where D takes second differences. */
export interface Smoother {
  /** The straight lines, as an orthonormal basis. D ignores them, so taking them out first only saves digits. */
  readonly lines: Matrix;
  /** Factors H = W + λDᵀD for the steps that follow. */
  factor(weights: Float64Array): void;
  /** Writes H⁻¹(W·residual − λDᵀD·baseline) to `step`. A second step removes the rounding error of the first. */
  newtonStep(weights: Float64Array, residual: Float64Array, baseline: Float64Array, step: Float64Array): void;
  /** stepᵀH·step. */
  curvature(weights: Float64Array, step: Float64Array): number;
  /** The error for equations that rounding has overwhelmed. */
  tooStiff(): SettingError;
}

export function createSmoother(input: Layout, penalty: number): Smoother {
  const n = input.variables;
  if (n < 3) throw new DataError(`a baseline needs 3 or more variables; the spectra have ${n}.`);
  const points = positions(input);
  // Row k of D is the change of slope at point k + 1 over the mean of its two gaps: 1, −2, 1 on an even axis.
  const perGap = new Float64Array(n - 1).map((_, k) => 1 / (points[k + 1] - points[k]));
  const stiffness = new Float64Array(n - 2).map((_, k) => penalty * (2 / (points[k + 2] - points[k])) ** 2);
  const bands = penaltyBands(perGap, stiffness);
  const factored = zeros(n, 3);
  const tooStiff = (): SettingError =>
    new SettingError(
      `penalty ${penalty} is too large for these spectra: rounding swamps the fit. Lower penalty.`,
    );
  return {
    lines: polynomialBasis(points, 1)[0],
    tooStiff,
    factor(weights) {
      factored.data.set(bands);
      for (let k = 0; k < n; k++) factored.data[3 * k] += weights[k];
      if (!factorBanded(factored)) throw tooStiff();
    },
    newtonStep(weights, residual, baseline, step) {
      // DᵀD·z as differences of differences: λ then multiplies no rounding error that H⁻¹ does not damp.
      let slope = (baseline[1] - baseline[0]) * perGap[0];
      let moment = 0;
      let shear = 0;
      for (let k = 0; k < n - 1; k++) {
        const nextSlope = k < n - 2 ? (baseline[k + 2] - baseline[k + 1]) * perGap[k + 1] : slope;
        const nextMoment = k < n - 2 ? stiffness[k] * (nextSlope - slope) : 0;
        const nextShear = (nextMoment - moment) * perGap[k];
        step[k] = weights[k] * residual[k] - (nextShear - shear);
        slope = nextSlope;
        moment = nextMoment;
        shear = nextShear;
      }
      step[n - 1] = weights[n - 1] * residual[n - 1] + shear;
      solveBanded(factored, step);
    },
    curvature(weights, step) {
      let sum = 0;
      for (let k = 0; k < n; k++) sum += weights[k] * step[k] ** 2;
      for (let k = 0; k < n - 2; k++) {
        sum +=
          stiffness[k] *
          ((step[k + 2] - step[k + 1]) * perGap[k + 1] - (step[k + 1] - step[k]) * perGap[k]) ** 2;
      }
      return sum;
    },
  };
}

/** The index on an even axis, or without one; else the axis in median steps, so that λ keeps its meaning. */
function positions({ variables, axis }: Layout): Float64Array {
  if (!axis || evenStep(axis) !== null) return new Float64Array(variables).map((_, k) => k);
  const gaps = axis.subarray(1).map((value, k) => Math.abs(value - axis[k]));
  const step = median(gaps);
  return axis.map((value) => Math.abs(value - axis[0]) / step);
}

/** λDᵀD in the layout of `factorBanded`. */
function penaltyBands(perGap: Float64Array, stiffness: Float64Array): Float64Array {
  const bands = new Float64Array(3 * (perGap.length + 1));
  const difference = new Float64Array(3);
  for (let k = 0; k < stiffness.length; k++) {
    difference[0] = perGap[k];
    difference[1] = -perGap[k] - perGap[k + 1];
    difference[2] = perGap[k + 1];
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j <= i; j++) bands[3 * (k + i) + i - j] += stiffness[k] * difference[i] * difference[j];
    }
  }
  return bands;
}
