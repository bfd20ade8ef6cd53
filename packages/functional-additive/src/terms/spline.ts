import { type Matrix, SettingError } from "@foldwise/core";
import {
  type BSplineBasis,
  bsplineBasis,
  type CyclicBSplineBasis,
  cyclicBSplineBasis,
  differencePenalty,
} from "@foldwise/functional";
import { designOf, localBSplines } from "@foldwise/functional/toolkit";
import { multiply, rowRange, selectRows, zeros } from "@foldwise/linalg";
import { identity, nullSpace, range, symmetricEigen, symmetricRoots } from "@foldwise/linalg/toolkit";
import type { Band } from "../design/design.js";

/** The eigenvectors of a penalty, one a row, and its eigenvalues, rising. Those of its null space are exactly 0. */
export interface Eigenbasis {
  readonly vectors: Matrix;
  readonly roughness: Float64Array;
}

/** P-splines, recombined so that their penalty is diagonal. The first combination is the constant. */
export interface Spline extends Eigenbasis {
  readonly basis: BSplineBasis | CyclicBSplineBasis;
}

export interface SplineShape {
  readonly domain: readonly [number, number];
  readonly size: number;
  readonly order: number;
  readonly cyclic?: boolean;
  /**
   * Makes the combinations orthonormal as functions, not as coefficients. A random curve needs that: the outer B-splines
   * are small within the domain, so their coefficients are large, and would inflate the variance of all the others.
   */
  readonly asFunctions?: boolean;
}

export function risingEigenbasis(penalty: Matrix): Eigenbasis {
  const { values, vectors } = symmetricEigen(penalty);
  return { vectors: selectRows(vectors, range(0, values.length).reverse()), roughness: values.reverse() };
}

/** Of a penalty that lets constants go free: its eigenvectors among the contrasts. */
export function contrastEigenbasis(penalty: Matrix, contrasts = contrastsOf(penalty.rows)): Eigenbasis {
  const within = risingEigenbasis(multiply(multiply(contrasts, penalty), contrasts, { transposeB: true }));
  return { ...within, vectors: multiply(within.vectors, contrasts) };
}

/** size − 1 orthonormal rows that sum to 0. */
export function contrastsOf(size: number): Matrix {
  return nullSpace({ rows: 1, columns: size, data: new Float64Array(size).fill(1) });
}

/** size − 1 functions, orthogonal to each other and to the constant, each with the mean square of the constant 1/√size. */
function functionContrasts(basis: Spline["basis"]): Matrix {
  const { size, domain } = basis;
  const gram = basis.gram();
  const metric = { ...gram, data: gram.data.map((value) => (value * size) / (domain[1] - domain[0])) };
  const free = nullSpace(multiply([new Float64Array(size).fill(1)], metric));
  return multiply(
    symmetricRoots(multiply(multiply(free, metric), free, { transposeB: true })).inverseRoot,
    free,
  );
}

/** Cubic, unless there are too few functions for that. */
export function createSpline({ domain, size, order, cyclic = false, asFunctions }: SplineShape): Spline {
  if (order >= size && !cyclic && size > 2)
    throw new SettingError(
      `differences of order ${order} need more than ${order} B-splines; there are ${size}.`,
    );
  const basis = (cyclic ? cyclicBSplineBasis : bsplineBasis)({ domain, size, degree: Math.min(3, size - 1) });
  if (size === 1) return { basis, vectors: identity(1), roughness: new Float64Array(1) };
  const rest = contrastEigenbasis(
    differencePenalty({ size, order, cyclic }),
    asFunctions ? functionContrasts(basis) : contrastsOf(size),
  );
  const vectors = zeros(size, size);
  vectors.data.fill(1 / Math.sqrt(size), 0, size).set(rest.vectors.data, size);
  return { basis, vectors, roughness: Float64Array.of(0, ...rest.roughness).fill(0, 0, cyclic ? 1 : order) };
}

export function withoutConstant({ basis, vectors, roughness }: Spline): Spline {
  return { basis, vectors: rowRange(vectors, 1, vectors.rows), roughness: roughness.subarray(1) };
}

/** Writes the combinations of an open spline at a value. Outside the domain they go on as straight lines. */
export function splineReader({ basis, vectors }: Spline): (value: number, out: Float64Array) => void {
  const { knots, degree, domain, size } = basis;
  const [local, slopes] = [new Float64Array(degree + 1), new Float64Array(degree + 1)];
  return (value, out) => {
    const inside = Math.max(domain[0], Math.min(domain[1], value));
    const first = localBSplines(knots, degree, inside, 0, local);
    if (inside !== value) {
      localBSplines(knots, degree, inside, 1, slopes);
      for (let k = 0; k <= degree; k++) local[k] += (value - inside) * slopes[k];
    }
    for (let f = 0; f < vectors.rows; f++) {
      let sum = 0;
      for (let k = 0; k <= degree; k++) sum += local[k] * vectors.data[f * size + first + k];
      out[f] = sum;
    }
  };
}

/** One row for each point of the domain, and one column for each combination. */
export function splineValues({ basis, vectors }: Spline, points: ArrayLike<number>): Matrix {
  const values = basis.evaluate(points);
  return values.rows === 0 ? zeros(0, vectors.rows) : multiply(values, vectors, { transposeB: true });
}

export function bandOf({ basis }: Spline, axis: Float64Array): Band {
  const { size, width, first, values } = designOf(basis, axis);
  const functions = new Int32Array(values.length).map(
    (_, at) => (first[Math.floor(at / width)] + (at % width)) % size,
  );
  return { size, width, functions, values };
}
