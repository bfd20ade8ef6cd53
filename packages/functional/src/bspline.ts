import { DataError, type Matrix, SettingError } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import type { Basis, EvaluateOptions } from "./basis.js";
import { checkKnots, type EvenKnots, evenKnots } from "./knots.js";
import { localBSplines } from "./local-bsplines.js";
import { requireWholeNumber } from "./whole-number.js";

const MOST_DEGREE = 100;

/** Evenly spaced knots, or every knot, outer ones included. The default degree is 3. */
export type BSplineOptions = { readonly degree?: number } & (
  | EvenKnots
  | { readonly knots: ArrayLike<number> }
);

export interface BSplineBasis extends Basis {
  readonly degree: number;
  /** size + degree + 1 of them. The domain leaves out `degree` at each end. */
  readonly knots: Float64Array;
}

export function bsplineBasis(options: BSplineOptions): BSplineBasis {
  const { degree = 3 } = options;
  requireWholeNumber("degree", degree, 0, MOST_DEGREE);
  if ("knots" in options && ["domain", "size", "ends"].some((name) => name in options))
    throw new SettingError("give either knots, or domain and size; the knots settle domain, size and ends.");
  const knots = "knots" in options ? Float64Array.from(options.knots) : evenKnots(options, degree);
  checkKnots(knots, degree);
  const size = knots.length - degree - 1;
  const [low, high] = [knots[degree], knots[size]];

  function evaluate(points: ArrayLike<number>, { derivative = 0 }: EvaluateOptions = {}): Matrix {
    requireWholeNumber("derivative", derivative, 0, MOST_DEGREE);
    if (!Number.isInteger(points?.length)) throw new DataError(`points must be a list; received ${points}.`);
    const result = zeros(points.length, size);
    const values = new Float64Array(degree + 1);
    for (let i = 0; i < points.length; i++) {
      const point = points[i];
      if (!(typeof point === "number" && point >= low && point <= high))
        throw new DataError(`point ${i + 1} is ${point}; it must be a number from ${low} to ${high}.`);
      const first = localBSplines(knots, degree, point, derivative, values);
      result.data.set(values, i * size + first);
    }
    return result;
  }

  return Object.freeze({ size, domain: [low, high] as const, degree, knots: knots.slice(), evaluate });
}
