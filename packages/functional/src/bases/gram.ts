import type { Matrix } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { gaussLegendre } from "../grids/gauss-legendre.js";
import type { BasisShape, EvaluateOptions, SplineShape } from "./basis.js";
import { MOST_DEGREE, MOST_DENSE } from "./limits.js";
import { localBSplines } from "./local-bsplines.js";
import { angularFrequency } from "./waves.js";

/** What one interval between knots adds to the Gram matrix. */
export interface IntervalGram {
  readonly from: number;
  readonly to: number;
  /** Row and column k of `gram` belong to function (first + k) mod size. */
  readonly first: number;
  /** (degree + 1) × (degree + 1). */
  readonly gram: Matrix;
}

/** One for each interval of the domain that has a length, in rising order. Gauss–Legendre nodes make them exact. */
export function intervalGrams(
  { knots, degree }: SplineShape,
  { derivative = 0 }: EvaluateOptions = {},
): IntervalGram[] {
  const { nodes, weights } = gaussLegendre(Math.max(degree - derivative, 0) + 1, [0, 1]);
  const width = degree + 1;
  const values = new Float64Array(width);
  const intervals: IntervalGram[] = [];
  for (let first = 0; first + 2 * width <= knots.length; first++) {
    const [from, to] = [knots[first + degree], knots[first + width]];
    if (from === to) continue;
    // Measured from the interval's start, the nodes lose no digits on an axis far from zero.
    const nearby = knots.slice(first, first + 2 * width).map((knot) => knot - from);
    const gram = zeros(width, width);
    for (const [n, node] of nodes.entries()) {
      localBSplines(nearby, degree, node * (to - from), derivative, values);
      const weight = weights[n] * (to - from);
      for (let k = 0; k < width; k++) {
        for (let l = 0; l < width; l++) gram.data[k * width + l] += values[k] * values[l] * weight;
      }
    }
    intervals.push({ from, to, first, gram });
  }
  return intervals;
}

export function basisGram(basis: BasisShape, { derivative = 0 }: EvaluateOptions = {}): Matrix {
  const { size } = basis;
  checkWithin("derivative", derivative, 0, MOST_DEGREE);
  checkWithin("the size of a Gram matrix", size, 1, MOST_DENSE);
  const total = zeros(size, size);
  if (basis.kind === "fourier") {
    for (let k = 0; k < size; k++)
      total.data[k * (size + 1)] = angularFrequency(basis.domain, k) ** (2 * derivative);
    return total;
  }
  for (const { first, gram } of intervalGrams(basis, { derivative })) {
    for (let k = 0; k < gram.rows; k++) {
      for (let l = 0; l < gram.rows; l++)
        total.data[((first + k) % size) * size + ((first + l) % size)] += gram.data[k * gram.rows + l];
    }
  }
  return total;
}
