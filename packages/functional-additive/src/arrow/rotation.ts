// Products with the design want B-spline coefficients, where it is banded; solves want each penalty's eigenvectors,
// where it is diagonal and a huge penalty costs no digits. With eigenvector coefficients θ, those of the B-splines are Rᵀθ.
import { type Matrix, transpose } from "@foldwise/linalg";
import { createScratch, dot } from "@foldwise/linalg/toolkit";
import type { Arrow } from "./matrix.js";

/** A block-diagonal R: its square blocks over the fixed coefficients, then one for each node. */
export interface Rotation {
  readonly fixed: readonly Matrix[];
  readonly nodes: readonly Matrix[];
}

const scratch = createScratch();

export function transposed({ fixed, nodes }: Rotation): Rotation {
  const turned = new Map([...new Set([...fixed, ...nodes])].map((block) => [block, transpose(block)]));
  const back = (block: Matrix): Matrix => turned.get(block) as Matrix;
  return { fixed: fixed.map(back), nodes: nodes.map(back) };
}

/** Turns `count` vectors that begin `step` apart from `start`, each with its entries `stride` apart. */
function turn(
  { rows: size, data: block }: Matrix,
  data: Float64Array,
  start: number,
  stride: number,
  count = 1,
  step = 0,
): void {
  if (size === 1) return;
  const copy = scratch(1, size).data;
  for (let v = 0, at = start; v < count; v++, at += step) {
    for (let k = 0; k < size; k++) copy[k] = data[at + k * stride];
    for (let k = 0; k < size; k++) data[at + k * stride] = dot(block, k * size, copy, 0, size);
  }
}

/** R·vector, in place. */
export function rotateVector({ fixed, nodes }: Rotation, vector: Float64Array): Float64Array {
  let start = 0;
  for (const block of [...fixed, ...nodes]) {
    turn(block, vector, start, 1);
    start += block.rows;
  }
  return vector;
}

/** R·matrix·Rᵀ, in place. */
export function rotateArrow({ fixed, nodes }: Rotation, matrix: Arrow): Arrow {
  const { dense, border, sparse, pattern } = matrix;
  const p = dense.rows;
  let column = 0;
  for (const block of fixed) {
    turn(block, dense.data, column, 1, p, p);
    turn(block, dense.data, column * p, p, p, 1);
    turn(block, border.data, column, 1, border.rows, p);
    column += block.rows;
  }
  for (const [node, { start, size, offset, width, neighbours }] of pattern.nodes.entries()) {
    turn(nodes[node], border.data, start * p, p, p, 1);
    turn(nodes[node], sparse, offset, width, width, 1);
    for (const [other, at] of neighbours) turn(nodes[other], sparse, offset + at, 1, size, width);
  }
  return matrix;
}
