import { SettingError } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import type { BasisMethods, BSplineBasis, CyclicBSplineBasis, SplineShape } from "./basis.js";
import { checkKnots, type EvenKnots, evenKnots } from "./knots.js";
import { MOST_DEGREE, MOST_FUNCTIONS } from "./limits.js";
import { methodsOf } from "./methods.js";

/** Evenly spaced knots, or all size + degree + 1 knots, outer ones included. The default degree is 3. */
export type BSplineOptions = { readonly degree?: number } & (
  | EvenKnots
  | { readonly knots: ArrayLike<number> }
);

export interface CyclicBSplineOptions {
  /** One period. */
  readonly domain: readonly [number, number];
  /** The number of functions, and of equal pieces: more than the degree. */
  readonly size: number;
  /** Default 3. */
  readonly degree?: number;
}

export function bsplineBasis(options: BSplineOptions): BSplineBasis {
  const { degree = 3 } = options;
  checkWithin("degree", degree, 0, MOST_DEGREE);
  if ("knots" in options && ["domain", "size", "ends"].some((name) => name in options))
    throw new SettingError("give either knots, or domain and size; the knots settle domain, size and ends.");
  const knots = "knots" in options ? Float64Array.from(options.knots) : evenKnots(options, degree);
  return splineBasis("bspline", knots.length - degree - 1, degree, knots);
}

/** B-splines that join smoothly at the ends: the last `degree` of an open basis are added to the first. */
export function cyclicBSplineBasis({ domain, size, degree = 3 }: CyclicBSplineOptions): CyclicBSplineBasis {
  checkWithin("degree", degree, 0, MOST_DEGREE);
  checkWithin("size", size, degree + 1, MOST_FUNCTIONS - degree);
  return splineBasis("cyclic-bspline", size, degree, evenKnots({ domain, size: size + degree }, degree));
}

function splineBasis<Kind extends SplineShape["kind"]>(
  kind: Kind,
  size: number,
  degree: number,
  knots: Float64Array,
): SplineShape<Kind> & BasisMethods {
  checkKnots(knots, degree);
  const domain = Object.freeze([knots[degree], knots[knots.length - degree - 1]] as const);
  const shape = { kind, size, domain, degree, knots };
  return Object.freeze({ ...shape, knots: knots.slice(), ...methodsOf(shape) });
}
