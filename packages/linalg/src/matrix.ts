/** Row-major: entry (i, j) is `data[i * columns + j]`, and `data.length` is `rows * columns`. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) };
}

export function identity(size: number): Matrix {
  const matrix = zeros(size, size);
  for (let i = 0; i < size; i++) matrix.data[i * (size + 1)] = 1;
  return matrix;
}

export function trace({ rows: size, data }: Matrix): number {
  let sum = 0;
  for (let i = 0; i < size; i++) sum += data[i * (size + 1)];
  return sum;
}

/** Zeros that worker threads can read without a copy; ordinary memory where the runtime shares none. */
export function sharedZeros(rows: number, columns: number): Matrix {
  if (typeof SharedArrayBuffer === "undefined") return zeros(rows, columns);
  return { rows, columns, data: new Float64Array(new SharedArrayBuffer(8 * rows * columns)) };
}

/** Rows `start` to `end − 1` as a view: writing to it writes to `matrix`. */
export function rowRange(matrix: Matrix, start: number, end: number): Matrix {
  const { columns, data } = matrix;
  return { rows: end - start, columns, data: data.subarray(start * columns, end * columns) };
}

/** One row as a view. */
export function rowOf(matrix: Matrix, row: number): Float64Array {
  return matrix.data.subarray(row * matrix.columns, (row + 1) * matrix.columns);
}

/** A copy of the listed rows, in the order listed. */
export function selectRows(matrix: Matrix, rows: ArrayLike<number>): Matrix {
  const selected = zeros(rows.length, matrix.columns);
  for (let i = 0; i < rows.length; i++) selected.data.set(rowOf(matrix, rows[i]), i * matrix.columns);
  return selected;
}

/** A copy of the listed columns, in the order listed. */
export function selectColumns({ rows, columns, data }: Matrix, listed: readonly number[]): Matrix {
  const selected = zeros(rows, listed.length);
  for (let i = 0, to = 0; i < rows; i++) for (const k of listed) selected.data[to++] = data[i * columns + k];
  return selected;
}

/** Each column times its factor, written to `target`, which may be `matrix` itself. */
export function scaleColumns(
  matrix: Matrix,
  factors: ArrayLike<number>,
  target: Matrix = zeros(matrix.rows, matrix.columns),
): Matrix {
  const { columns, data } = matrix;
  for (let start = 0; start < data.length; start += columns) {
    for (let k = 0; k < columns; k++) target.data[start + k] = data[start + k] * factors[k];
  }
  return target;
}

/** Each row times its factor, as a new matrix. */
export function scaleRows(matrix: Matrix, factors: ArrayLike<number>): Matrix {
  const { rows, columns, data } = copyOf(matrix);
  for (let i = 0; i < rows; i++) {
    for (let at = i * columns; at < (i + 1) * columns; at++) data[at] *= factors[i];
  }
  return { rows, columns, data };
}

export function copyOf({ rows, columns, data }: Matrix): Matrix {
  return { rows, columns, data: data.slice() };
}

/** Blocks with the same rows, as one matrix. `rows` is needed only where there may be no block. */
export function sideBySide(blocks: readonly Matrix[], rows = blocks[0].rows): Matrix {
  const joined = zeros(
    rows,
    blocks.reduce((sum, { columns }) => sum + columns, 0),
  );
  for (let i = 0, at = 0; i < rows; i++) {
    for (const block of blocks) {
      joined.data.set(rowOf(block, i), at);
      at += block.columns;
    }
  }
  return joined;
}

export function transpose({ rows, columns, data }: Matrix): Matrix {
  const result = zeros(columns, rows);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) result.data[j * rows + i] = data[i * columns + j];
  }
  return result;
}

export function toRows(matrix: Matrix): number[][] {
  return Array.from({ length: matrix.rows }, (_, row) => Array.from(rowOf(matrix, row)));
}

/** A vector as a matrix of one row, without a copy. */
export function asRow(data: Float64Array): Matrix {
  return { rows: 1, columns: data.length, data };
}
