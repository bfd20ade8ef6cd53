import { type Matrix, zeros } from "@foldwise/linalg";
import { analysePattern, type Link, linksOf, type Pattern } from "./pattern.js";

/** A symmetric matrix over p fixed coefficients, which come first in vectors, and q random ones. */
export interface Arrow {
  /** p × p. */
  readonly dense: Matrix;
  /** q × p. */
  readonly border: Matrix;
  /** The q × q part, where `pattern` has entries. */
  readonly sparse: Float64Array;
  readonly pattern: Pattern;
}

export function emptyArrow(fixed: number, pattern: Pattern): Arrow {
  return {
    dense: zeros(fixed, fixed),
    border: zeros(pattern.diagonal.length, fixed),
    sparse: new Float64Array(pattern.columns.length),
    pattern,
  };
}

export function valuesOf({ dense, border, sparse }: Arrow): Float64Array[] {
  return [dense.data, border.data, sparse];
}

/** target = factor·source, on one pattern. */
export function copyArrow(source: Arrow, target: Arrow, factor = 1): Arrow {
  const targets = valuesOf(target);
  for (const [part, from] of valuesOf(source).entries()) {
    const to = targets[part];
    for (let i = 0; i < from.length; i++) to[i] = factor * from[i];
  }
  return target;
}

export function cloneArrow(source: Arrow, factor = 1): Arrow {
  return copyArrow(source, emptyArrow(source.dense.rows, source.pattern), factor);
}

export function diagonalOf({ dense, sparse, pattern }: Arrow): Float64Array {
  const p = dense.rows;
  return new Float64Array(p + pattern.diagonal.length).map((_, i) =>
    i < p ? dense.data[i * (p + 1)] : sparse[pattern.diagonal[i - p]],
  );
}

export function addDiagonal({ dense, sparse, pattern }: Arrow, values: Float64Array): void {
  const p = dense.rows;
  for (let i = 0; i < p; i++) dense.data[i * (p + 1)] += values[i];
  for (let i = p; i < values.length; i++) sparse[pattern.diagonal[i - p]] += values[i];
}

/** (A ∘ A)·vector, over the entries that are stored. */
export function squaredProduct(
  { dense, border, sparse, pattern }: Arrow,
  vector: Float64Array,
): Float64Array {
  const p = dense.rows;
  const product = new Float64Array(vector.length);
  for (let i = 0; i < p; i++) {
    if (vector[i] === 0) continue;
    for (let j = 0; j < p; j++) product[j] += dense.data[i * p + j] ** 2 * vector[i];
  }
  for (let i = 0; i < border.rows; i++) {
    const own = vector[p + i];
    let sum = sparse[pattern.diagonal[i]] ** 2 * own;
    for (let j = 0; j < p; j++) {
      const square = border.data[i * p + j] ** 2;
      product[j] += square * own;
      sum += square * vector[j];
    }
    for (let at = pattern.diagonal[i] + 1; at < pattern.end[i]; at++) {
      const square = sparse[at] ** 2;
      product[p + pattern.columns[at]] += square * own;
      sum += square * vector[p + pattern.columns[at]];
    }
    product[p + i] += sum;
  }
  return product;
}

/** The same matrix with zeros stored for more links, so that its inverse is computed there too. */
export function withLinks(matrix: Arrow, links: readonly Link[]): Arrow {
  const { nodes } = matrix.pattern;
  const pattern = analysePattern(
    nodes.map(({ size }) => size),
    [...linksOf(matrix.pattern), ...links],
  );
  const sparse = new Float64Array(pattern.columns.length);
  for (const [index, { size, offset, width, neighbours }] of nodes.entries()) {
    const wider = pattern.nodes[index];
    for (const [other, column] of neighbours) {
      for (let r = 0; r < size; r++) {
        const from = offset + r * width + column;
        const to = wider.offset + r * wider.width + (wider.neighbours.get(other) as number);
        sparse.set(matrix.sparse.subarray(from, from + nodes[other].size), to);
      }
    }
  }
  return { ...matrix, sparse, pattern };
}

/** A copy of the square of `size` entries from (start, start), which must lie within `dense`. */
export function denseBlock({ dense }: Arrow, start: number, size: number): Matrix {
  const block = zeros(size, size);
  for (let i = 0; i < size; i++) {
    const from = (start + i) * dense.columns + start;
    block.data.set(dense.data.subarray(from, from + size), i * size);
  }
  return block;
}

/** A copy of one node's own square. */
export function nodeBlock({ sparse, pattern }: Arrow, node: number): Matrix {
  const { size, offset, width } = pattern.nodes[node];
  const data = new Float64Array(size * size).map(
    (_, at) => sparse[offset + Math.floor(at / size) * width + (at % size)],
  );
  return { rows: size, columns: size, data };
}
