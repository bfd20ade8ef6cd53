// `factor` is always a lower triangular Cholesky factor L, and `out` must not share its memory.
import { DataError, type Matrix } from "@foldwise/linalg";
import { addScaled, solveLower, solveLowerTransposed } from "@foldwise/linalg/toolkit";
import type { Random } from "../random.js";
import { refuse } from "./checks.js";
import { drawChiSquared } from "./draw-continuous.js";
import { drawNormal } from "./draw-normal.js";

/** Overwrites `vector`, which holds b, with a draw from N(Q⁻¹b, Q⁻¹), where Q = LLᵀ. */
export function drawNormalFromPrecision(random: Random, factor: Matrix, vector: Float64Array): Float64Array {
  const size = checkedSize(factor, vector.length);
  solveLower(factor, vector);
  for (let i = 0; i < size; i++) vector[i] += drawNormal(random);
  solveLowerTransposed(factor, vector);
  return vector;
}

/**
 * Draws Σ from the inverse Wishart law with E[Σ⁻¹] = freedom·(LLᵀ)⁻¹, and overwrites `out` with the lower triangular
 * R for which Σ⁻¹ = RᵀR. It is Bartlett's triangle with the variables in reverse order, times L⁻¹.
 */
export function drawInverseWishartWhitener(
  random: Random,
  freedom: number,
  factor: Matrix,
  out: Matrix,
): Matrix {
  const size = startWishart(freedom, factor, out);
  const { data } = out;
  for (let i = 0; i < size; i++) {
    const row = i * size;
    fillBartlettRow(random, data, row, i, freedom - size + 1 + i);
    for (let k = i; k >= 0; k--) {
      data[row + k] /= factor.data[k * size + k];
      addScaled(data, row, -data[row + k], factor.data, k * size, k);
    }
  }
  return out;
}

function fillBartlettRow(
  random: Random,
  data: Float64Array,
  start: number,
  normals: number,
  freedom: number,
): void {
  for (let j = 0; j < normals; j++) data[start + j] = drawNormal(random);
  data[start + normals] = Math.sqrt(drawChiSquared(random, freedom));
}

function startWishart(freedom: number, factor: Matrix, out: Matrix): number {
  checkedSize(factor, out.rows);
  const size = checkedSize(factor, out.columns);
  if (!(freedom > size - 1 && freedom < Infinity)) refuse("freedom", `finite and above ${size - 1}`, freedom);
  out.data.fill(0);
  return size;
}

function checkedSize({ rows, columns }: Matrix, size: number): number {
  if (rows === size && columns === size) return size;
  throw new DataError(`the factor is ${rows} × ${columns}, but the result has ${size} variables.`);
}
