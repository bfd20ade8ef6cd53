import { type Backend, type Matrix, rowRange } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";

/** From this many multiplications on, copying to the backend pays. */
const LEAST_FOR_BACKEND = 2000;

/** One row against four that follow each other, which reads the one a quarter as often. */
function fourDots(
  one: Float64Array,
  at: number,
  four: Matrix,
  row: number,
  length: number,
  out: Float64Array,
  to: number,
  step: number,
): void {
  const { columns, data } = four;
  const r0 = row * columns;
  const r1 = r0 + columns;
  const r2 = r1 + columns;
  const r3 = r2 + columns;
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  for (let i = 0; i < length; i++) {
    const value = one[at + i];
    s0 += value * data[r0 + i];
    s1 += value * data[r1 + i];
    s2 += value * data[r2 + i];
    s3 += value * data[r3 + i];
  }
  out[to] = s0;
  out[to + step] = s1;
  out[to + 2 * step] = s2;
  out[to + 3 * step] = s3;
}

/** Writes A[first … first + count)·Bᵀ to the start of `out`. Both are equally wide, and zero past `length`. */
export function rowProducts(
  a: Matrix,
  first: number,
  count: number,
  b: Matrix,
  length: number,
  out: Float64Array,
  backend: Backend,
): void {
  const { rows: across, columns: stride } = b;
  if (count >= 3 && across >= 3 && count * across * length >= LEAST_FOR_BACKEND) {
    const product = { rows: count, columns: across, data: out.subarray(0, count * across) };
    backend.gemm(rowRange(a, first, first + count), b, product, { transposeB: true });
    return;
  }
  let k = 0;
  for (; k + 3 < across; k += 4) {
    for (let i = 0; i < count; i++)
      fourDots(a.data, (first + i) * stride, b, k, length, out, i * across + k, 1);
  }
  for (; k < across; k++) {
    let i = 0;
    for (; i + 3 < count; i += 4)
      fourDots(b.data, k * stride, a, first + i, length, out, i * across + k, across);
    for (; i < count; i++)
      out[i * across + k] = dot(a.data, (first + i) * stride, b.data, k * stride, length);
  }
}
