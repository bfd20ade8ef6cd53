import { type Backend, DataError, type MatrixInput } from "@foldwise/core";
import { toSpectra } from "@foldwise/core/toolkit";
import { type Matrix, multiply, zeros } from "@foldwise/linalg";
import { centreRows, range } from "@foldwise/linalg/toolkit";

/** (x − offset)·directionsᵀ. */
export function scoresOf(
  input: MatrixInput,
  offset: Float64Array,
  directions: Matrix,
  backend: Backend,
): Matrix {
  const { x } = toSpectra(input);
  if (x.columns !== offset.length)
    throw new DataError(`x has ${x.columns} columns but the training spectra had ${offset.length}.`);
  const target = zeros(x.rows, x.columns);
  centreRows([x], range(0, x.rows), { shift: offset, target });
  return multiply(target, directions, { transposeB: true, backend });
}
