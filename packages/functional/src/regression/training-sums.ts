// The sums that regression on FACE scores needs, from rows or from cross-products.
import type { CurvePart, DataSet, FitContext, Matrix, Moments } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { gram, multiply, rowRange, transpose, zeros } from "@foldwise/linalg";
import { centreRows, range } from "@foldwise/linalg/toolkit";
import type { Design } from "../bases/design.js";
import { type CurveSums, curveRows, meanCurve, sumsOfProducts, sumsOfRows } from "../face/curve-sums.js";

/** Every sum is weighted, centred, and divided by the total weight. */
export interface TrainingSums {
  readonly samples: number;
  readonly xMean: Float64Array;
  readonly yMean: Float64Array;
  /** One for each response. */
  readonly ySquares: Float64Array;
  ofCurve(part: CurvePart, design: Design): CurveSums;
  /** For the scores T = X·weightsᵀ: TᵀT, and YᵀT with one row a response. */
  ofScores(weights: Matrix): { scores: Matrix; responses: Matrix };
}

/** Values centred at a time, so that X is never copied whole. */
const PANEL = 2 ** 18;

export function sumsOfData({ x, y, weights }: DataSet, { backend, progress }: FitContext): TrainingSums {
  const rowsOf = (matrix: Matrix, axis = new Float64Array(matrix.columns)) =>
    curveRows(matrix, axis, weights, progress);
  const { shares } = rowsOf(y);
  const [xMean, yMean] = [meanCurve(rowsOf(x)), meanCurve(rowsOf(y))];
  const [centredY, ySquares] = [zeros(y.rows, y.columns), new Float64Array(y.columns)];
  centreRows([y], range(0, y.rows), { shift: yMean, weights: shares, target: centredY });
  for (const [at, value] of centredY.data.entries()) ySquares[at % y.columns] += value * value;
  return {
    samples: shares.filter((share) => share > 0).length,
    xMean,
    yMean,
    ySquares,
    ofCurve: (part, design) =>
      sumsOfRows(design, rowsOf(columnsOf(x, part)), xMean.subarray(part.start, part.start + part.size)),
    ofScores(directions) {
      const scores = zeros(x.rows, directions.rows);
      const panel = zeros(Math.min(x.rows, Math.ceil(PANEL / x.columns)), x.columns);
      for (let start = 0; start < x.rows; start += panel.rows) {
        const end = Math.min(start + panel.rows, x.rows);
        const target = rowRange(panel, 0, end - start);
        centreRows([x], range(start, end), { shift: xMean, weights: shares, target });
        backend.gemm(target, directions, rowRange(scores, start, end), { transposeB: true });
      }
      return {
        scores: gram(scores, { backend }),
        responses: multiply(centredY, scores, { transposeA: true, backend }),
      };
    },
  };
}

export function sumsOfMoments(
  { xtx, xty, yty, x, y, samples, weight }: Moments,
  { backend }: FitContext,
): TrainingSums {
  const divided = (sums: Matrix): Matrix => ({ ...sums, data: sums.data.map((value) => value / weight) });
  return {
    samples,
    xMean: x.mean.slice(),
    yMean: y.mean.slice(),
    ySquares: y.mean.map((_, m) => yty.data[m * (yty.rows + 1)] / weight),
    ofCurve(part, design) {
      const end = part.start + part.size;
      return sumsOfProducts(
        design,
        columnsOf(rowRange(xtx, part.start, end), part),
        x.mean.subarray(part.start, end),
        weight,
      );
    },
    ofScores: (directions) => ({
      scores: divided(
        multiply(multiply(directions, xtx, { backend }), directions, { transposeB: true, backend }),
      ),
      responses: divided(transpose(multiply(directions, xty, { backend }))),
    }),
  };
}
