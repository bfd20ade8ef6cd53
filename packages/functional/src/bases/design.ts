import type { Matrix } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { checkPoints } from "../checks.js";
import type { BasisShape, EvaluateOptions } from "./basis.js";
import { MOST_DEGREE } from "./limits.js";
import { localBSplines } from "./local-bsplines.js";
import { waves } from "./waves.js";

/** B, points × size, without its zeros: `values[j * width + k]` stands in row j and column (first[j] + k) mod size. */
export interface Design {
  readonly points: number;
  readonly size: number;
  /** degree + 1 for splines; `size` for a Fourier basis. */
  readonly width: number;
  readonly first: Int32Array;
  readonly values: Float64Array;
}

/** The basis at points in any order. A point outside the domain is refused. */
export function designOf(
  basis: BasisShape,
  points: ArrayLike<number>,
  { derivative = 0 }: EvaluateOptions = {},
): Design {
  checkWithin("derivative", derivative, 0, MOST_DEGREE);
  checkPoints(points, basis.domain);
  const width = basis.kind === "fourier" ? basis.size : basis.degree + 1;
  const first = new Int32Array(points.length);
  const values = new Float64Array(points.length * width);
  const local = new Float64Array(width);
  for (let j = 0; j < points.length; j++) {
    if (basis.kind === "fourier") waves(basis.domain, points[j], derivative, local);
    else first[j] = localBSplines(basis.knots, basis.degree, points[j], derivative, local);
    values.set(local, j * width);
  }
  return { points: points.length, size: basis.size, width, first, values };
}

export function denseDesign({ points, size, width, first, values }: Design): Matrix {
  const dense = zeros(points, size);
  for (let j = 0; j < points; j++) {
    for (let k = 0; k < width; k++) dense.data[j * size + ((first[j] + k) % size)] = values[j * width + k];
  }
  return dense;
}
