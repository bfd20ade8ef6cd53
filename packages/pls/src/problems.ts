// The two ways to pose a fit: from the rows (Algorithm #1) and from cross-products (Algorithm #2).
import type { ColumnMoments, DataSet, Moments, Scaling } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { addScaled, type Backend, dot, type Matrix, multiply, transpose, zeros } from "@foldwise/linalg";
import { columnMoments, scalingOf, spreadOfRows } from "@foldwise/moments/toolkit";
import type { PlsProblem } from "./ikpls.js";
import { GRAM_PRECISION, ROW_PRECISION } from "./rounding.js";

export interface PosedProblem extends PlsProblem, Pick<Moments, "x" | "y" | "samples" | "weight"> {}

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
  const { columns, data: values } = x.rooted;
  return {
    samples: rows.length,
    weight: x.weight,
    x: x.moments,
    y: y.moments,
    cross: multiply(y.rooted, x.rooted, { transposeA: true, backend }),
    xSquares: x.squares,
    ySquares: y.squares,
    xLevels: storageLevels(x.moments, x.weight),
    precision: ROW_PRECISION,
    applyGram(rotation, out) {
      let squares = 0;
      // t = Xr and Xᵀt in one pass, while the row is in cache.
      for (let start = 0; start < values.length; start += columns) {
        const score = dot(values, start, rotation, 0, columns);
        addScaled(out, 0, score, values, start, columns);
        squares += score * score;
      }
      return squares;
    },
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
    applyGram(rotation, out) {
      for (let k = 0; k < variables; k++) out[k] = dot(xtx.data, k * variables, rotation, 0, variables);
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

/** √w·(value − offset)/divisor, with a column that has no squares cleared of its rounding noise. */
function rootedRows(
  { columns, data }: Matrix,
  rows: Int32Array,
  weights: Float64Array | null,
  { offset, divisor }: ColumnMoments,
  squares: Float64Array,
): Matrix {
  const factor = divisor.map((value, k) => (squares[k] > 0 ? 1 / value : 0));
  const rooted = zeros(rows.length, columns);
  const target = rooted.data;
  for (let i = 0; i < rows.length; i++) {
    const root = weights ? Math.sqrt(weights[rows[i]]) : 1;
    const from = rows[i] * columns;
    const to = i * columns;
    for (let k = 0; k < columns; k++) target[to + k] = root * factor[k] * (data[from + k] - offset[k]);
  }
  return rooted;
}
