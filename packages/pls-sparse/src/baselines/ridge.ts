import { type LinearFitted, type Method, type Plugin, SettingError } from "@foldwise/core";
import { rowOf, rowRange, zeros } from "@foldwise/linalg";
import {
  intoTridiagonalBasis,
  outOfTridiagonalBasis,
  scaleVector,
  shiftedSolver,
} from "@foldwise/linalg/toolkit";
import type { Training } from "../algebra/training-set.js";
import { defineMethod } from "../method/define-method.js";
import type { Path } from "../method/recipe.js";
import { COMMON_SETTINGS } from "../method/settings.js";
import type { CommonSettings } from "../types.js";
import { reduce } from "./reduce.js";

export interface RidgeSettings extends CommonSettings {
  /**
   * The path, largest first, as shares of the standardised X's total sum of squares: λ = penalty·trace(XᵀX).
   * Default: 1, 0.3, 0.1, …, 1e-10. If there are several, `fit` picks one by inner folds.
   */
  readonly penalties: readonly number[];
}

/** Much less would be lost in the rounding of XᵀX. */
const LEAST_PENALTY = 1e-13;
const PENALTIES = Array.from({ length: 21 }, (_, i) => Number(`${i % 2 ? 3 : 1}e-${Math.ceil(i / 2)}`));

/** B = (XᵀX + λI)⁻¹XᵀY. After one reduction, each λ costs a tridiagonal solve. */
function ridgePath(training: Training, penalties: readonly number[]): Path {
  const { reduced, sides, toVariables } = reduce(training);
  const trace = reduced.diagonal.reduce((sum, value) => sum + value, 0) || 1;
  intoTridiagonalBasis(reduced, sides);
  scaleVector(sides.data, 1 / reduced.unit);
  const solutions = zeros(penalties.length * sides.rows, sides.columns);
  const solve = shiftedSolver(reduced);
  for (const [index, penalty] of penalties.entries()) {
    solutions.data.set(sides.data, index * sides.data.length);
    for (let m = 0; m < sides.rows; m++) solve(penalty * trace, rowOf(solutions, index * sides.rows + m));
  }
  outOfTridiagonalBasis(reduced, solutions);
  const slopes = toVariables(solutions);
  const steps = penalties.map((_, index) => ({
    slopes: rowRange(slopes, index * sides.rows, (index + 1) * sides.rows),
  }));
  return { steps, warnings: [] };
}

export const ridge: Plugin<RidgeSettings, Method<LinearFitted>> = defineMethod<RidgeSettings, LinearFitted>({
  name: "ridge",
  summary: "Ridge regression, along a path of penalties",
  settings: {
    penalties: {
      type: "numbers",
      default: PENALTIES,
      summary: "Largest first, as shares of X's total sum of squares",
    },
    ...COMMON_SETTINGS,
  },
  check({ penalties }) {
    const falling = penalties.every(
      (value, i) => value >= LEAST_PENALTY && (i === 0 || value < penalties[i - 1]),
    );
    if (falling && penalties.length > 0) return;
    throw new SettingError(
      `penalties must be one or more falling numbers, none below ${LEAST_PENALTY}; received [${penalties.join(", ")}].`,
    );
  },
  usualCount: Number.POSITIVE_INFINITY,
  limit: ({ penalties }) => ({ most: penalties.length, rule: "the number of penalties" }),
  path: ({ penalties }) => ({
    name: "penalties",
    label: "penalty",
    list: "penalties",
    values: penalties,
    limits: [0, 1],
  }),
  pathLabels: ({ penalties }) => ({
    name: "Penalty",
    labels: penalties
      .map((value) => Number(value.toPrecision(4)))
      .map((value) => (value < 1e-3 ? value.toExponential() : String(value))),
  }),
  prepare:
    (training, { penalties }) =>
    () =>
      ridgePath(training, penalties),
});
