import type { Matrix } from "@foldwise/core";

export interface EvaluateOptions {
  /** 0, the default, for the functions themselves. */
  readonly derivative?: number;
}

interface Extent {
  /** The number of functions. */
  readonly size: number;
  /** The interval, both ends included. */
  readonly domain: readonly [number, number];
}

export interface SplineShape<Kind = "bspline" | "cyclic-bspline"> extends Extent {
  readonly kind: Kind;
  readonly degree: number;
  /** The domain leaves out `degree` of them at each end. */
  readonly knots: Float64Array;
}

interface FourierShape extends Extent {
  readonly kind: "fourier";
}

/** All that settles a basis. */
export type BasisShape = SplineShape | FourierShape;

export interface BasisMethods {
  /** One row for each point and one column for each function. A point outside the domain is refused. */
  evaluate(points: ArrayLike<number>, options?: EvaluateOptions): Matrix;
  /** The exact integrals of all products of two functions, or of their derivatives: the roughness penalty. */
  gram(options?: EvaluateOptions): Matrix;
}

export interface BSplineBasis extends SplineShape<"bspline">, BasisMethods {}
export interface CyclicBSplineBasis extends SplineShape<"cyclic-bspline">, BasisMethods {}
export interface FourierBasis extends FourierShape, BasisMethods {}

/** A finite set of functions on an interval. */
export type Basis = BSplineBasis | CyclicBSplineBasis | FourierBasis;
