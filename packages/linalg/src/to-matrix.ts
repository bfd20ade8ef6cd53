import { DataError } from "./errors.js";
import { type Matrix, zeros } from "./matrix.js";

/** What Foldwise reads of an `ml-matrix` matrix or view. */
interface MlMatrixLike {
  readonly rows: number;
  readonly columns: number;
  get(row: number, column: number): number;
}

export type MatrixInput = Matrix | MlMatrixLike | readonly ArrayLike<number>[];

/**
 * Any accepted form as a flat matrix; a flat one is returned without a copy. Checks shape and type,
 * never coerces, and lets NaN through. `name` stands for the input in messages, which count from 1.
 */
export function toMatrix(input: MatrixInput, name = "matrix"): Matrix {
  if (Array.isArray(input)) return fromRows(input, name);
  if (typeof input === "object" && input !== null && "rows" in input) {
    if (isCount(input.rows) && isCount(input.columns)) {
      if ("get" in input) return fill(input.rows, input.columns, name, (i, j) => input.get(i, j));
      if (input.data instanceof Float64Array) return checkLength(input, name);
    }
  }
  throw new DataError(
    `${name} must be an array of rows, an ml-matrix, or { rows, columns, data: Float64Array }; received ${kindOf(input)}.`,
  );
}

function checkLength(matrix: Matrix, name: string): Matrix {
  const { rows, columns, data } = matrix;
  if (data.length === rows * columns) return matrix;
  throw new DataError(`${name} is ${rows} × ${columns} but its data hold ${data.length} values.`);
}

function fromRows(rows: readonly ArrayLike<number>[], name: string): Matrix {
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    if (typeof row !== "object" || row === null || !isCount(row.length)) {
      throw new DataError(`${name}, row ${i + 1}: expected an array of numbers, received ${kindOf(row)}.`);
    }
    if (row.length !== rows[0].length) {
      throw new DataError(`${name}, row ${i + 1}: has ${row.length} values but row 1 has ${rows[0].length}.`);
    }
  }
  return fill(rows.length, rows[0]?.length ?? 0, name, (i, j) => rows[i][j]);
}

function fill(rows: number, columns: number, name: string, get: (i: number, j: number) => unknown): Matrix {
  const matrix = zeros(rows, columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      const value = get(i, j);
      if (typeof value !== "number") {
        throw new DataError(
          `${name}, row ${i + 1}, column ${j + 1}: expected a number, received ${kindOf(value)}.`,
        );
      }
      matrix.data[i * columns + j] = value;
    }
  }
  return matrix;
}

function isCount(value: unknown): boolean {
  return Number.isInteger(value) && (value as number) >= 0;
}

function kindOf(value: unknown): string {
  if (typeof value === "string") return `the text ${JSON.stringify(value.slice(0, 40))}`;
  return typeof value === "object" && value !== null
    ? `a ${value.constructor?.name ?? "bare object"}`
    : String(value);
}
