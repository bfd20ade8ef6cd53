// A covariance of low rank: K(s, t) = Σ varianceₖ·φₖ(s)·φₖ(t).
import { DataError, type Matrix, type State, type StateReader } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { multiply, rowOf, rowRange, selectRows } from "@foldwise/linalg";
import {
  cholesky,
  evenlySpaced,
  positiveCount,
  range,
  scaleRows,
  solveLowerTransposedRows,
  symmetricEigen,
} from "@foldwise/linalg/toolkit";
import type { Basis } from "../bases/basis.js";
import { basisState, readBasis } from "../bases/basis-state.js";
import { designOf } from "../bases/design.js";
import { expandRows } from "../bases/design-products.js";
import { checkList } from "../checks.js";
import { basisCurve, type Curve } from "../curves/curve.js";
import type { Covariance } from "./types.js";

export interface Expansion {
  readonly basis: Basis;
  /** The coefficients of one function a row. */
  readonly functions: Matrix;
  /** Positive and descending. */
  readonly variances: Float64Array;
}

export function leading({ basis, functions, variances }: Expansion, count: number): Expansion {
  const kept = Math.min(count, variances.length);
  return { basis, functions: rowRange(functions, 0, kept), variances: variances.slice(0, kept) };
}

/** One row for each function and one column for each point. */
export function valuesAt(
  { basis, functions }: Omit<Expansion, "variances">,
  points: ArrayLike<number>,
  derivative = 0,
): Matrix {
  return expandRows(designOf(basis, points, { derivative }), functions);
}

export function curvesOf({ basis, functions }: Omit<Expansion, "variances">): Curve[] {
  return Array.from({ length: functions.rows }, (_, k) => basisCurve(basis, rowOf(functions, k)));
}

export const sumOf = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

/** A·S·Aᵀ. */
export function sandwich(outer: Matrix, inner: Matrix): Matrix {
  return multiply(multiply(outer, inner), outer, { transposeB: true });
}

export function covarianceOf({ basis, functions, variances }: Expansion): Covariance {
  const roots = { basis, functions: scaleRows(functions, variances.map(Math.sqrt)) };
  const both: (...given: Parameters<Covariance["evaluate"]>) => Matrix[] = (s, t, options) => [
    withPlace("s", () => valuesAt(roots, s, options?.derivative?.[0])),
    withPlace("t", () => valuesAt(roots, t, options?.derivative?.[1])),
  ];
  return Object.freeze<Covariance>({
    domain: [basis.domain, basis.domain],
    evaluate(s, t, options) {
      const [down, across] = both(s, t, options);
      return multiply(down, across, { transposeA: true });
    },
    evaluatePairs(s, t, options) {
      const [down, across] = both(s, t, options);
      checkList(t, "t", s.length);
      const values = new Float64Array(s.length);
      for (let at = 0; at < down.data.length; at++) values[at % s.length] += down.data[at] * across.data[at];
      return values;
    },
  });
}

/**
 * The components of coefficients with the given covariance, for functions whose inner products are `metric` = LLᵀ:
 * the eigenvectors q of Lᵀ·covariance·L, as L⁻ᵀq. Variances up to `floor`, or of the size of rounding, are left out.
 */
export function eigenInMetric(covariance: Matrix, metric: Matrix, floor = 0): Omit<Expansion, "basis"> {
  const factor = cholesky(metric);
  if (!factor) throw new DataError("the points are too unevenly spread for this basis. Lower basisSize.");
  const { values, vectors } = symmetricEigen(
    multiply(factor, multiply(covariance, factor), { transposeA: true }),
  );
  const variances = values.slice(0, positiveCount(values)).filter((value) => value > floor);
  const functions = selectRows(vectors, range(0, variances.length));
  solveLowerTransposedRows(factor, functions);
  return { functions, variances };
}

/** Turns each spline, in place, so that its value of largest size is positive. */
export function withSigns(expansion: Expansion): Expansion {
  const { basis, functions } = expansion;
  const values = valuesAt(expansion, evenlySpaced(...basis.domain, 2 * basis.size));
  for (let k = 0; k < functions.rows; k++) {
    const largest = rowOf(values, k).reduce((most, value) =>
      Math.abs(value) > Math.abs(most) ? value : most,
    );
    if (largest < 0) rowOf(functions, k).set(rowOf(functions, k).map((value) => -value));
  }
  return expansion;
}

export function expansionState({ basis, functions, variances }: Expansion): State {
  return { basis: basisState(basis), functions, variances };
}

export function readExpansion(state: StateReader): Expansion {
  const basis = readBasis(state.object("basis"));
  const variances = state.vector("variances");
  if (variances.length === 0 || !variances.every((value) => value > 0))
    state.fail("variances", "expected one or more numbers above 0.");
  return { basis, variances, functions: state.matrix("functions", variances.length, basis.size) };
}
