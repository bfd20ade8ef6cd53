import { type Matrix, rowOf } from "@foldwise/linalg";

export function* rowsOf(matrix: Matrix): Generator<Float64Array> {
  for (let row = 0; row < matrix.rows; row++) yield rowOf(matrix, row);
}
