// Products with a design B. Curves stand one a row, and W holds one weight a point (default 1).
import type { Matrix } from "@foldwise/core";
import { gram, multiply, rowOf, zeros } from "@foldwise/linalg";
import { type Design, denseDesign } from "./design.js";

/** Full rows this long go faster through the matrix kernels. */
const LEAST_DENSE = 8;

const isDense = ({ width, size }: Design): boolean => width === size && size >= LEAST_DENSE;

function weighted(design: Design, weights?: Float64Array): Design {
  if (!weights) return design;
  const { width, values } = design;
  return { ...design, values: values.map((value, at) => value * weights[Math.floor(at / width)]) };
}

/** BᵀWB, size × size. */
export function designGram(design: Design, weights?: Float64Array): Matrix {
  if (isDense(design) && !weights?.some((weight) => weight < 0))
    return gram(denseDesign(weighted(design, weights?.map(Math.sqrt))));
  const { points, size, width, first, values } = design;
  const product = zeros(size, size);
  for (let j = 0, at = 0; j < points; j++, at += width) {
    const weight = weights ? weights[j] : 1;
    for (let k = 0; k < width; k++) {
      const row = ((first[j] + k) % size) * size;
      for (let l = 0; l < width; l++)
        product.data[row + ((first[j] + l) % size)] += values[at + k] * values[at + l] * weight;
    }
  }
  return product;
}

/** Y·W·B, N × size, for N × points values Y, in O(N·points·width). With quadrature weights these are ∫yᵢ·bₖ. */
export function projectRows(design: Design, rows: Matrix, weights?: Float64Array): Matrix {
  const scaled = weighted(design, weights);
  if (isDense(design)) return multiply(rows, denseDesign(scaled));
  const { size, width } = design;
  const product = zeros(rows.rows, size);
  // Columns that wrap land past the end, and are folded back.
  const sums = new Float64Array(size + width);
  for (let i = 0; i < rows.rows; i++) {
    (width === 4 ? addCubic : addAny)(scaled, rowOf(rows, i), sums.fill(0));
    for (let k = 0; k < sums.length; k++) product.data[i * size + (k % size)] += sums[k];
  }
  return product;
}

function addAny({ points, width, first, values }: Design, row: Float64Array, sums: Float64Array): void {
  for (let j = 0; j < points; j++) {
    for (let k = 0; k < width; k++) sums[first[j] + k] += row[j] * values[j * width + k];
  }
}

/** The usual case. Neighbouring points share their four functions, so the sums stay in registers. */
function addCubic({ points, first, values }: Design, row: Float64Array, sums: Float64Array): void {
  for (let j = 0; j < points; ) {
    const column = first[j];
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (; j < points && first[j] === column; j++) {
      const y = row[j];
      s0 += y * values[4 * j];
      s1 += y * values[4 * j + 1];
      s2 += y * values[4 * j + 2];
      s3 += y * values[4 * j + 3];
    }
    sums[column] += s0;
    sums[column + 1] += s1;
    sums[column + 2] += s2;
    sums[column + 3] += s3;
  }
}

/** C·Bᵀ, N × points: the values of the curves whose N × size coefficients are C. */
export function expandRows(design: Design, coefficients: Matrix): Matrix {
  if (isDense(design)) return multiply(coefficients, denseDesign(design), { transposeB: true });
  const { points, size, width, first, values } = design;
  const product = zeros(coefficients.rows, points);
  const { data } = coefficients;
  for (let i = 0; i < coefficients.rows; i++) {
    for (let j = 0; j < points; j++) {
      let sum = 0;
      for (let k = 0, column = first[j]; k < width; k++, column++)
        sum += values[j * width + k] * data[i * size + (column < size ? column : column - size)];
      product.data[i * points + j] = sum;
    }
  }
  return product;
}
