// Products of a matrix with one vector, for which packing it for the kernels would cost more than it saves.
import type { Matrix } from "./matrix.js";
import { addScaled, dot } from "./vector.js";

/** out = matrix·vector. Four rows share each load of the vector. */
export function timesVector({ rows, columns, data }: Matrix, vector: Float64Array, out: Float64Array): void {
  let row = 0;
  for (; row + 4 <= rows; row += 4) {
    let [s0, s1, s2, s3] = [0, 0, 0, 0];
    for (let k = 0, at = row * columns; k < columns; k++, at++) {
      const value = vector[k];
      s0 += data[at] * value;
      s1 += data[at + columns] * value;
      s2 += data[at + 2 * columns] * value;
      s3 += data[at + 3 * columns] * value;
    }
    out[row] = s0;
    out[row + 1] = s1;
    out[row + 2] = s2;
    out[row + 3] = s3;
  }
  for (; row < rows; row++) out[row] = dot(data, row * columns, vector, 0, columns);
}

/** vector −= Σ shares[i]·(row i). Four rows share each load and store of the vector. */
export function subtractMixture(
  vector: Float64Array,
  { rows, columns, data }: Matrix,
  shares: Float64Array,
): void {
  let row = 0;
  for (; row + 4 <= rows; row += 4) {
    const s0 = shares[row];
    const s1 = shares[row + 1];
    const s2 = shares[row + 2];
    const s3 = shares[row + 3];
    for (let k = 0, at = row * columns; k < columns; k++, at++)
      vector[k] -=
        s0 * data[at] + s1 * data[at + columns] + (s2 * data[at + 2 * columns] + s3 * data[at + 3 * columns]);
  }
  for (; row < rows; row++) addScaled(vector, 0, -shares[row], data, row * columns, columns);
}
