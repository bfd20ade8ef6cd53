// The two ways to pose a fit: from the rows (Algorithm #1) and from cross-products (Algorithm #2).

import type { ColumnMoments, DataSet, Moments, Scaling } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { type Backend, type Matrix, multiply, rowRange, transpose, zeros } from "@foldwise/linalg";
import { centreRows, dot, timesVector } from "@foldwise/linalg/toolkit";
import {
  columnMoments,
  GRAM_PRECISION,
  ROW_PRECISION,
  scalingOf,
  spreadOfRows,
} from "@foldwise/moments/toolkit";
import type { PlsProblem } from "./ikpls.js";
import { copyColumns, padded } from "./routes/kernels.js";
import { rowOperator } from "./row-operator.js";

/** The standardised training data as a fit saw them: XᵀX, or the rows times √weight, perhaps padded with zeros. */
export type Evidence = { readonly xtx: Matrix } | { readonly rows: Matrix };

export interface PosedProblem extends PlsProblem, Pick<Moments, "x" | "y" | "samples" | "weight"> {
  readonly evidence: Evidence;
}

/** Never forms XᵀX, so the condition number is not squared. */
export function fromRows(data: DataSet, scaling: Scaling, backend: Backend): PosedProblem {
  const rows = trainingRows(data);
  const [x, y] = (["x", "y"] as const).map((block) => {
    const spread = spreadOfRows(data[block], rows, data.weights);
    const moments = columnMoments(spread, scalingOf(scaling, block));
    const { mean, deviation, offset, divisor } = moments;
    const squares = spread.squares.map(
      (centred, k) =>
        ((deviation[k] > 0 ? centred : 0) + spread.weight * (mean[k] - offset[k]) ** 2) / divisor[k] ** 2,
    );
    return {
      weight: spread.weight,
      moments,
      squares,
      rooted: rootedRows(data[block], rows, data.weights, moments, squares),
    };
  });
  const variables = data.x.columns;
  const cross = multiply(y.rooted, x.rooted, { transposeA: true, backend });
  return {
    samples: rows.length,
    weight: x.weight,
    x: x.moments,
    y: y.moments,
    cross: copyColumns(rowRange(cross, 0, data.y.columns), zeros(data.y.columns, variables)),
    xSquares: x.squares,
    ySquares: y.squares,
    xLevels: storageLevels(x.moments, x.weight),
    precision: ROW_PRECISION,
    evidence: { rows: x.rooted },
    applyGram: rowOperator(x.rooted, variables),
  };
}

export function fromMoments({ samples, weight, x, y, xtx, xty, yty }: Moments): PosedProblem {
  const variables = xtx.columns;
  return {
    samples,
    weight,
    x,
    y,
    cross: transpose(xty),
    xSquares: diagonal(xtx),
    ySquares: diagonal(yty),
    xLevels: storageLevels(x, weight),
    precision: GRAM_PRECISION,
    evidence: { xtx },
    applyGram(rotation, out) {
      timesVector(xtx, rotation, out);
      return dot(rotation, 0, out, 0, variables);
    },
  };
}

function diagonal({ rows, data }: Matrix): Float64Array {
  return new Float64Array(rows).map((_, i) => data[i * (rows + 1)]);
}

export function storageLevels({ deviation, offset, divisor }: ColumnMoments, weight: number): Float64Array {
  return offset.map((value, k) => (deviation[k] > 0 ? weight * (value / divisor[k]) ** 2 : 0));
}

/** √w·(value − offset)/divisor in padded rows, with a column that has no squares cleared of its rounding noise. */
function rootedRows(
  matrix: Matrix,
  rows: Int32Array,
  weights: Float64Array | null,
  { offset, divisor }: ColumnMoments,
  squares: Float64Array,
): Matrix {
  const factor = divisor.map((value, k) => (squares[k] > 0 ? 1 / value : 0));
  const rooted = zeros(rows.length, padded(matrix.columns));
  centreRows([matrix], rows, { shift: offset, factor, weights, target: rooted });
  return rooted;
}
