// From vectors in the coordinates of Z back to functions on the user's axes.
import { type CurvePart, SettingError } from "@foldwise/core";
import { checkWithin, columnsOf } from "@foldwise/core/toolkit";
import { type Curve, gridCurve, gridSurface, type Surface } from "@foldwise/functional";
import { type Matrix, rowOf, rowRange } from "@foldwise/linalg";
import { curvesAmong, type Quadrature, within } from "./quadrature.js";
import type { Solution } from "./solution.js";
import type { FunctionalRegressionFitted } from "./types.js";

type Functions = Pick<
  FunctionalRegressionFitted,
  "slope" | "slopes" | "mean" | "weights" | "directions" | "loadings"
>;

/** `coefficients` gives B, K × M, at a count or at the default one. */
export function functionsOf(
  solution: Solution,
  { parts, responseParts, weights, factors }: Quadrature,
  coefficients: (components?: number) => Matrix,
): Functions {
  const curves = curvesAmong(parts);
  const { offset, divisor } = solution.x;

  function curveNamed(predictor: string | undefined, advice = "Name one"): CurvePart {
    const found = predictor === undefined ? curves : curves.filter(({ name }) => name === predictor);
    if (found.length === 1) return found[0];
    if (curves.length === 0) throw new SettingError("None of the predictors is a curve; see coefficients().");
    const names = curves.map(({ name }) => name).join(", ");
    throw new SettingError(
      predictor === undefined
        ? `There are several curves: ${names}. ${advice}.`
        : `predictor must be one of ${names}; received ${predictor}.`,
    );
  }

  const onAxis = (part: CurvePart, values: Float64Array): Curve => gridCurve(part.axis, within(values, part));
  const byName = <T>(of: (part: CurvePart) => T): Record<string, T> =>
    Object.fromEntries(curves.map((part) => [part.name, of(part)]));
  const asFunctions =
    (vectors: Matrix, multiplier: (k: number) => number) =>
    (predictor?: string): Curve[] => {
      const part = curveNamed(predictor);
      const valuesOf = (a: number): Float64Array =>
        rowOf(vectors, a).map((value, k) => value * multiplier(k));
      return Array.from({ length: vectors.rows }, (_, a) => onAxis(part, valuesOf(a)));
    };

  /** K × size. */
  function slopeValues(components: number | undefined, responses: { start: number; size: number }): Matrix {
    const block = columnsOf(coefficients(components), responses);
    return { ...block, data: block.data.map((value, at) => value / weights[Math.floor(at / block.columns)]) };
  }

  function slopeCurves(components?: number, response = 0): Record<string, Curve> {
    const start = checkWithin("response", response, 0, factors.y.length - 1);
    const { data } = slopeValues(components, { start, size: 1 });
    return byName((part) => onAxis(part, data));
  }

  function slopeSurfaces(components?: number, response = 0): Record<string, Surface> {
    const target = responseParts[checkWithin("response", response, 0, responseParts.length - 1)];
    const values = slopeValues(components, target);
    return byName(({ axis, start, size }) =>
      gridSurface(axis, target.axis, rowRange(values, start, start + size)),
    );
  }

  return {
    slopes: responseParts.length > 0 ? slopeSurfaces : slopeCurves,
    slope(components, response) {
      const { name } = curveNamed(undefined, "Use slopes()");
      if (responseParts.length > 0)
        throw new SettingError("The response is a curve, so the slope is a surface. Use slopes().");
      return slopeCurves(components, response)[name];
    },
    mean: (predictor) => onAxis(curveNamed(predictor), offset),
    weights: asFunctions(solution.weights, (k) => 1 / factors.x[k]),
    directions: asFunctions(solution.rotations, (k) => 1 / (divisor[k] * weights[k])),
    loadings: asFunctions(solution.loadings, (k) => divisor[k]),
  };
}
