// A linear map as a matrix: row i is its image of unit vector i.
import { type Matrix, type MatrixInput, SettingError } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { rowOf, toMatrix, zeros } from "@foldwise/linalg";
import type { SparseRows } from "./types.js";

const MOST_ENTRIES = 2 ** 28;

export interface LinearMap {
  readonly inputs: number;
  readonly outputs: number;
  apply(input: ArrayLike<number>, out?: Float64Array): Float64Array;
}

export function mapRows({ outputs, apply }: LinearMap, input: MatrixInput, name: string): Matrix {
  const source = toMatrix(input, name);
  const result = zeros(source.rows, outputs);
  for (let i = 0; i < source.rows; i++)
    withPlace(`row ${i + 1}`, () => apply(rowOf(source, i), rowOf(result, i)));
  return result;
}

export function denseMatrix(map: LinearMap): Matrix {
  requireModest(map);
  const result = zeros(map.inputs, map.outputs);
  forEachImage(map, (image, row) => result.data.set(image, row * map.outputs));
  return result;
}

export function sparseMatrix(map: LinearMap): SparseRows {
  requireModest(map);
  const starts = new Int32Array(map.inputs + 1);
  const indices: number[] = [];
  const values: number[] = [];
  forEachImage(map, (image, row) => {
    for (let column = 0; column < image.length; column++) {
      if (image[column] === 0) continue;
      indices.push(column);
      values.push(image[column]);
    }
    starts[row + 1] = values.length;
  });
  return {
    rows: map.inputs,
    columns: map.outputs,
    starts,
    indices: Int32Array.from(indices),
    values: Float64Array.from(values),
  };
}

function forEachImage(
  { inputs, outputs, apply }: LinearMap,
  visit: (image: Float64Array, row: number) => void,
): void {
  const unit = new Float64Array(inputs);
  const image = new Float64Array(outputs);
  for (let row = 0; row < inputs; row++) {
    unit[row] = 1;
    visit(apply(unit, image), row);
    unit[row] = 0;
  }
}

function requireModest({ inputs, outputs }: LinearMap): void {
  if (inputs * outputs > MOST_ENTRIES)
    throw new SettingError(
      `the matrix would be ${inputs} × ${outputs}; at most ${MOST_ENTRIES} entries are allowed.`,
    );
}
