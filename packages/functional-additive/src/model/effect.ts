// One term, or one level of it, as a function with standard errors.
import { type Matrix, SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { designOf } from "@foldwise/functional/toolkit";
import { rowOf } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { kroneckerInPlace } from "../terms/features.js";
import { type Spline, splineValues } from "../terms/spline.js";

/**
 * A function on the scale of the linear predictor. Give one list of points for each argument; the result has a value
 * for every combination, the last argument running fastest. A point outside its domain is refused.
 */
export interface AdditiveEffect {
  /** The response's axis is last. A constant coefficient has none, and so one value. */
  readonly arguments: readonly { readonly name: string; readonly domain: readonly [number, number] }[];
  evaluate(...points: ArrayLike<number>[]): Float64Array;
  standardErrors(...points: ArrayLike<number>[]): Float64Array;
}

/** One factor of a Kronecker product: a spline in an argument, or numbers that are settled. */
export type EffectFactor = { readonly name: string; readonly spline: Spline } | Float64Array;

export interface EffectSource {
  readonly factors: readonly EffectFactor[];
  /** Entries dropped from the front of the product, and what is then subtracted from it. */
  readonly skipped: number;
  readonly centre?: Float64Array;
  readonly axis: { readonly name: string; readonly spline: Spline };
  /** Features × B-splines, and their covariance. */
  readonly coefficients: Float64Array;
  covariance(): Matrix;
}

/** The features at every combination of points. */
function* featureRows(source: EffectSource, points: readonly ArrayLike<number>[]): Generator<Float64Array> {
  let next = 0;
  const tables = source.factors.map((factor): Matrix => {
    if (factor instanceof Float64Array) return { rows: 1, columns: factor.length, data: factor };
    return withPlace(factor.name, () => splineValues(factor.spline, points[next++]));
  });
  const product = new Float64Array(tables.reduce((size, { columns }) => size * columns, 1));
  const combinations = tables.reduce((count, { rows }) => count * rows, 1);
  for (let combination = 0; combination < combinations; combination++) {
    let [size, stride] = [1, combinations];
    product[0] = 1;
    for (const table of tables) {
      stride /= table.rows;
      size = kroneckerInPlace(product, size, rowOf(table, Math.floor(combination / stride) % table.rows));
    }
    yield product.subarray(source.skipped).map((value, f) => value - (source.centre?.[f] ?? 0));
  }
}

export function createEffect(source: EffectSource): AdditiveEffect {
  const { basis } = source.axis.spline;
  const { size } = basis;
  const named = [...source.factors, ...(size > 1 ? [source.axis] : [])].flatMap((factor) =>
    factor instanceof Float64Array ? [] : [{ name: factor.name, domain: factor.spline.basis.domain }],
  );

  /** `along` gives, for one row of features, the value from the B-splines that are non-zero at a point. */
  function tabulate(
    points: readonly ArrayLike<number>[],
    along: (features: Float64Array) => (functions: number[], values: Float64Array) => number,
  ): Float64Array {
    if (points.length !== named.length)
      throw new SettingError(
        `This effect takes ${named.length} lists of points (${named.map(({ name }) => name).join(", ")}); received ${points.length}.`,
      );
    const positions = size > 1 ? points[points.length - 1] : [basis.domain[0]];
    const { first, width, values } = withPlace(source.axis.name, () => designOf(basis, positions));
    const functions = Array.from(first, (start) =>
      Array.from({ length: width }, (_, k) => (start + k) % size),
    );
    const out = new Float64Array(points.reduce((count, { length }) => count * length, 1));
    let at = 0;
    for (const features of featureRows(source, points)) {
      const valueAt = along(features);
      for (const [j, own] of functions.entries())
        out[at++] = valueAt(own, values.subarray(j * width, (j + 1) * width));
    }
    return out;
  }

  return {
    arguments: named,
    evaluate: (...points) =>
      tabulate(points, (features) => {
        const spline = new Float64Array(size);
        for (const [f, value] of features.entries())
          addScaled(spline, 0, value, source.coefficients, f * size, size);
        return (functions, values) => functions.reduce((sum, k, a) => sum + values[a] * spline[k], 0);
      }),
    standardErrors(...points) {
      const { columns, data } = source.covariance();
      return tabulate(points, (features) => {
        const [half, square] = [new Float64Array(size * columns), new Float64Array(size * size)];
        for (const [f, value] of features.entries())
          addScaled(half, 0, value, data, f * half.length, half.length);
        for (let k = 0; k < size; k++)
          for (const [f, value] of features.entries())
            addScaled(square, k * size, value, half, k * columns + f * size, size);
        return (functions, values) => {
          let sum = 0;
          for (const [a, k] of functions.entries())
            for (const [b, l] of functions.entries()) sum += values[a] * square[k * size + l] * values[b];
          return Math.sqrt(Math.max(0, sum));
        };
      });
    },
  };
}
