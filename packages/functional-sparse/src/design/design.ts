// The least-squares problem on features: Z is n × P, Y is n × K, and both are centred. All products are means.
import { type Backend, gram, type Matrix, multiply, transpose, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { type Block, offsetsOf, scaleInPlace } from "./blocks.js";
import { project } from "./project.js";
import type { Training } from "./training-set.js";

/** All that a solver needs. */
export interface Products {
  /** Group j has the features from entry j up to entry j + 1. */
  readonly offsets: Int32Array;
  /** ZᵀY, P × K. */
  readonly cross: Matrix;
  /** ZᵀZ; null where P > n, so that memory stays linear in P. */
  readonly gram: Matrix | null;
  /** Z and Y, each row times √(its share of the weight); null from moments. */
  readonly rows: { readonly x: Matrix; readonly y: Matrix } | null;
  readonly backend: Backend;
}

export interface Design extends Products {
  readonly training: Training;
  /** With the scales that were applied. */
  readonly predictors: readonly Block[];
  readonly responses: readonly Block[];
  /** trace(YᵀY). */
  readonly responseVariance: number;
}

/** "each" gives every block a total variance of 1; "together" gives them that on average; "none" leaves them. */
export type BlockScaling = "each" | "together" | "none";

export function productsOfRows(x: Matrix, y: Matrix, offsets: Int32Array, backend: Backend): Products {
  const cross = multiply(x, y, { transposeA: true, backend });
  return { offsets, cross, gram: x.columns <= x.rows ? gram(x, { backend }) : null, rows: { x, y }, backend };
}

/** ZᵀZ, for a method that cannot do without it. */
export function gramOf({ gram: known, rows, backend }: Products): Matrix {
  return known ?? gram((rows as { x: Matrix }).x, { backend });
}

function columnSquares({ columns, data }: Matrix): Float64Array {
  const squares = new Float64Array(columns);
  for (let start = 0; start < data.length; start += columns) {
    for (let k = 0; k < columns; k++) squares[k] += data[start + k] * data[start + k];
  }
  return squares;
}

const diagonalOf = ({ rows, data }: Matrix): Float64Array =>
  new Float64Array(rows).map((_, i) => data[i * (rows + 1)]);

interface Scaled {
  readonly blocks: Block[];
  /** One for each feature. */
  readonly factors: Float64Array;
  readonly variance: number;
}

function scaleBlocks(given: readonly Block[], variances: Float64Array, scaling: BlockScaling): Scaled {
  const offsets = offsetsOf(given);
  const totals = given.map((_, j) =>
    variances.subarray(offsets[j], offsets[j + 1]).reduce((a, b) => a + b, 0),
  );
  const mean = totals.reduce((a, b) => a + b, 0) / totals.filter((total) => total > 0).length;
  const factors = new Float64Array(variances.length);
  let variance = 0;
  const blocks = given.map((block, j) => {
    const unit = scaling === "each" ? totals[j] : mean;
    const scale = scaling === "none" ? block.scale : unit > 0 ? 1 / Math.sqrt(unit) : 1;
    factors.fill(scale, offsets[j], offsets[j + 1]);
    variance += scale * scale * totals[j];
    return { ...block, scale };
  });
  return { blocks, factors, variance };
}

/** left·products·rightᵀ / weight, for the block-diagonal loadings of two sides. */
function reduce(
  products: Matrix,
  [left, right]: readonly (readonly Block[])[],
  weight: number,
  backend: Backend,
): Matrix {
  const across = (matrix: Matrix, blocks: readonly Block[]): Matrix =>
    project(
      { matrix, rows: range(0, matrix.rows) },
      { mean: zeros(1, matrix.columns).data },
      blocks,
      backend,
    );
  const reduced = transpose(across(transpose(across(products, right)), left));
  for (let i = 0; i < reduced.data.length; i++) reduced.data[i] /= weight;
  return reduced;
}

function scaleBoth(matrix: Matrix, down: Float64Array, across: Float64Array): Matrix {
  const { columns, data } = scaleInPlace(matrix, across);
  for (let i = 0; i < down.length; i++) for (let k = 0; k < columns; k++) data[i * columns + k] *= down[i];
  return matrix;
}

export function createDesign(
  training: Training,
  predictors: readonly Block[],
  responses: readonly Block[],
  scaling: { readonly x: BlockScaling; readonly y: BlockScaling } = { x: "none", y: "none" },
): Design {
  const { backend } = training;
  const offsets = offsetsOf(predictors);
  const finish = (products: Products, x: Scaled, y: Scaled): Design => ({
    ...products,
    training,
    predictors: x.blocks,
    responses: y.blocks,
    responseVariance: y.variance,
  });
  if (training.rows) {
    const features = project(training.rows.x, training.x, predictors, backend);
    const targets = project(training.rows.y, training.y, responses, backend);
    const x = scaleBlocks(predictors, columnSquares(features), scaling.x);
    const y = scaleBlocks(responses, columnSquares(targets), scaling.y);
    const products = productsOfRows(
      scaleInPlace(features, x.factors),
      scaleInPlace(targets, y.factors),
      offsets,
      backend,
    );
    return finish(products, x, y);
  }
  const { xtx, xty, yty, weight } = training.moments;
  const square = reduce(xtx, [predictors, predictors], weight, backend);
  const x = scaleBlocks(predictors, diagonalOf(square), scaling.x);
  const y = scaleBlocks(
    responses,
    diagonalOf(reduce(yty, [responses, responses], weight, backend)),
    scaling.y,
  );
  const cross = scaleBoth(reduce(xty, [predictors, responses], weight, backend), x.factors, y.factors);
  return finish({ offsets, cross, gram: scaleBoth(square, x.factors, x.factors), rows: null, backend }, x, y);
}
