// All that FACE needs of a grid before it sees a curve.
import { DataError, type Matrix, SettingError } from "@foldwise/core";
import { selectRows } from "@foldwise/linalg";
import { range, scaleRows } from "@foldwise/linalg/toolkit";
import type { BSplineBasis } from "../bases/basis.js";
import { bsplineBasis } from "../bases/bspline.js";
import { type Design, designOf } from "../bases/design.js";
import { designGram } from "../bases/design-products.js";
import { differencePenalty } from "../bases/differences.js";
import type { SplineSettings } from "../fpca/types.js";
import { domainOf } from "../grids/grid.js";
import { quadratureWeights } from "../grids/quadrature.js";
import { diagonaliseJointly, LEAST_SEEN } from "../smoothing/demmler-reinsch.js";

/** Splines that are orthonormal over the points, and in which one penalty is diagonal. */
export interface Rotation {
  /** The first order's share of that penalty. */
  readonly mix: number;
  /** A₀ᵀ: the coefficients of one spline a row. Those that no point sees, as in a hole of the axis, are left out. */
  readonly vectors: Matrix;
  /** s, rising. */
  readonly roughness: Float64Array;
  /** The penalty weight at which fit and penalty are of one size. */
  readonly balance: number;
}

export interface SplineSpace {
  readonly axis: Float64Array;
  readonly basis: BSplineBasis;
  /** B. */
  readonly design: Design;
  /** BᵀQB, for the trapezoid weights Q. */
  readonly metric: Matrix;
  /** Whether the axis skips more than two knot intervals somewhere. */
  readonly holes: boolean;
  /** Whether there are two penalties. */
  readonly mixed: boolean;
  /** One for each mix to choose from. */
  readonly rotations: readonly Rotation[];
}

const MIXES = [1, 0.8, 0.6, 0.4, 0.2, 0];
/** The folds of a cross-validation ask for the same few spaces again and again. */
const REMEMBERED = 8;
const recent: { key: string; space: SplineSpace }[] = [];

/** 35 pieces for 100 points and at most 100; on a short axis, three functions for every four points. */
export function defaultBasisSize(points: number, degree: number): number {
  const pieces = Math.min(100, Math.max(35, Math.round(0.35 * points)));
  return Math.max(degree + 1, Math.min(pieces + degree, Math.floor(0.75 * points)));
}

export function splineSpace(axis: Float64Array, settings: SplineSettings, derivative = 0): SplineSpace {
  // On an axis of three or four points the defaults shrink, though not below what a derivative needs.
  const room = Math.max(1, axis.length - 2);
  const { degree = derivative === 0 ? Math.min(3, room) : derivative + 2, mix } = settings;
  const { basisSize: size = defaultBasisSize(axis.length, degree) } = settings;
  const { orders = derivative === 0 ? [Math.min(2, room)] : [derivative + 1, derivative + 2] } = settings;
  if (axis.length < degree + 2)
    throw new DataError(
      `splines of degree ${degree} need ${degree + 2} or more points; the axis has ${axis.length}.`,
    );
  const least = Math.max(degree, ...orders) + 1;
  if (!(size >= least && size < axis.length))
    throw new SettingError(
      `basisSize must be from ${least} to ${axis.length - 1}, fewer than the points; received ${size}.`,
    );
  const mixes = orders.length === 1 ? [1] : mix === undefined ? MIXES : [mix];
  const key = JSON.stringify([axis.length, size, degree, orders, mixes]);
  const known = recent.find((one) => one.key === key && one.space.axis.every((at, j) => at === axis[j]));
  if (known) return known.space;

  const quadrature = quadratureWeights(axis);
  const basis = bsplineBasis({ domain: domainOf(axis), size, degree });
  const design = designOf(basis, axis);
  const gram = designGram(design);
  const rotations = mixes.map((share) => rotate(gram, orders, share));
  const metric = designGram(design, quadrature);
  const interval = basis.knots[1] - basis.knots[0];
  const holes = axis.some((at, j) => Math.abs(at - axis[j - 1]) > 2 * interval);
  const space = { axis: axis.slice(), basis, design, metric, holes, mixed: orders.length > 1, rotations };
  recent.unshift({ key, space });
  recent.splice(REMEMBERED);
  return space;
}

function rotate(gram: Matrix, [first, second = first]: readonly number[], mix: number): Rotation {
  const size = gram.rows;
  const [one, other] = [first, second].map((order) => differencePenalty({ size, order }).data);
  const penalty = { ...gram, data: one.map((value, at) => mix * value + (1 - mix) * other[at]) };
  const nullity = mix === 1 ? first : mix === 0 ? second : Math.min(first, second);
  const joint = diagonaliseJointly(gram, penalty, nullity);
  if (!joint) throw new DataError(`the points are too close together for differences of order ${nullity}.`);
  const seen = joint.seen.filter((value) => value >= LEAST_SEEN);
  return {
    mix,
    vectors: scaleRows(
      selectRows(joint.vectors, range(0, seen.length)),
      seen.map((value) => value ** -0.5),
    ),
    roughness: seen.map((value, k) => joint.roughness[k] / value),
    balance: joint.balance,
  };
}
