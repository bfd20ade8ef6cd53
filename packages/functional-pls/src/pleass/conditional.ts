// What a few noisy readings say of their curve, mean + zᵀU. With B the columns of U at the readings, one a row,
// and e the readings less the mean: e = Bz + noise, so Σ = BBᵀ + σ²I and E[z | e] = BᵀΣ⁻¹e.
import { type Backend, DataError, type Matrix } from "@foldwise/core";
import { interpolationDesign, rowReadings } from "@foldwise/functional/toolkit";
import { gram, rowOf, transpose, zeros } from "@foldwise/linalg";
import { addScaled, cholesky, dot, solveFactored, solveLower } from "@foldwise/linalg/toolkit";
import { type CurveMoments, checkInside, covarianceRoot } from "./moments.js";

export interface Conditional {
  /** E[z | readings], K. */
  readonly expected: Float64Array;
  /** Var(cᵀz | readings), from 0 to ‖c‖². */
  variance(combination: Float64Array): number;
}

/** One result for each row of `x`, which has NaN for gaps. */
export type Conditioner = (x: Matrix, axis: Float64Array) => Iterable<Conditional>;

export function conditioner(moments: CurveMoments, backend: Backend): Conditioner {
  const { grid, mean, noiseVariance } = moments;
  const root = transpose(covarianceRoot(moments));
  const size = root.columns;

  function factorWithNoise(products: Matrix, place: string): Matrix {
    for (let i = 0; i < products.rows; i++) products.data[i * (products.rows + 1)] += noiseVariance;
    const factor = cholesky(products, backend);
    if (factor) return factor;
    throw new DataError(
      `${place}: a noiseVariance of ${noiseVariance} is lost beside the covariance of the readings.`,
    );
  }

  function condition(design: Matrix, residuals: Float64Array, place: string): Conditional {
    const transposedTimes = (vector: Float64Array): Float64Array => {
      const sum = new Float64Array(size);
      for (let i = 0; i < design.rows; i++) addScaled(sum, 0, vector[i], design.data, i * size, size);
      return sum;
    };
    const solvedSquares = (factor: Matrix, vector: Float64Array): number => {
      solveLower(factor, vector);
      return dot(vector, 0, vector, 0, vector.length);
    };
    if (design.rows > size) {
      // With many readings the K × K form is the smaller: z has the covariance σ²(BᵀB + σ²I)⁻¹.
      const factor = factorWithNoise(gram(design, { backend }), place);
      const expected = transposedTimes(residuals);
      solveFactored(factor, expected);
      return { expected, variance: (c) => noiseVariance * solvedSquares(factor, c.slice()) };
    }
    const factor = factorWithNoise(gram(design, { ofRows: true, backend }), place);
    solveFactored(factor, residuals);
    return {
      expected: transposedTimes(residuals),
      variance(c) {
        const covariances = residuals.map((_, i) => dot(design.data, i * size, c, 0, size));
        return Math.max(0, dot(c, 0, c, 0, size) - solvedSquares(factor, covariances));
      },
    };
  }

  return function* (x, axis) {
    for (let row = 0; row < x.rows; row++) {
      const { points, values } = rowReadings(rowOf(x, row), axis);
      const place = `row ${row + 1}`;
      checkInside(points, grid[0], grid[grid.length - 1], place);
      const { first, values: shares } = interpolationDesign(grid, points);
      const design = zeros(points.length, size);
      const residuals = Float64Array.from(values);
      for (let at = 0; at < shares.length; at++) {
        const [reading, knot] = [at >> 1, first[at >> 1] + (at & 1)];
        addScaled(design.data, reading * size, shares[at], root.data, knot * size, size);
        residuals[reading] -= shares[at] * mean[knot];
      }
      yield condition(design, residuals, place);
    }
  };
}
