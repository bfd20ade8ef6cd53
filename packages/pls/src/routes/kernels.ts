import { type Matrix, rowOf, zeros } from "@foldwise/linalg";
import { instantiate } from "../generated/wasm.js";

/** The exports of assembly/index.ts, which documents them. Addresses are in bytes. */
export interface Kernels {
  readonly memory: WebAssembly.Memory;
  configure(
    dimension: number,
    responses: number,
    components: number,
    noise: number,
    scratch: number,
    stop: number,
    warn: number,
  ): void;
  placeFold(address: number, heldOut: number, meanFactor: number): number;
  rowsOf(fold: number): number;
  weightsOf(fold: number): number;
  factorsOf(fold: number): number;
  crossOf(fold: number): number;
  responsesOf(fold: number): number;
  predictionsOf(fold: number): number;
  reachedOf(fold: number): number;
  doubtfulOf(fold: number): number;
  direct(fold: number, u: number): void;
  addGramProduct(out: number, rows: number, count: number, r: number, bytes: number, scores: number): number;
  advance(fold: number, index: number, u: number, h: number): void;
  applyTridiagonal(h: number, diagonal: number, beside: number, u: number, bytes: number): void;
  tridiagonalise(
    matrix: number,
    size: number,
    basis: number,
    diagonal: number,
    beside: number,
    work: number,
  ): void;
  pivotedCholesky(kernel: number, size: number, factor: number, work: number, tolerance: number): number;
}

let loaded: { readonly kernels: Kernels | undefined } | undefined;

/** One instance a thread; undefined without WebAssembly SIMD. */
export function loadKernels(): Kernels | undefined {
  loaded ??= { kernels: instantiate()?.exports as Kernels | undefined };
  return loaded.kernels;
}

/** Vectors in WebAssembly memory have an even length. */
export function padded(length: number): number {
  return length + (length % 2);
}

/** Below this lie the module's own static data. */
const FIRST_ADDRESS = 4096;

/** Hands out the kernels' memory from its start. A new arena takes it all over, so none may outlive a synchronous call. */
export class Arena {
  readonly kernels = loadKernels() as Kernels;
  end = FIRST_ADDRESS;

  /** The address of `length` zeros. */
  allocate(length: number): number {
    const address = this.end;
    this.extendTo(address + 8 * padded(length));
    return address;
  }

  extendTo(end: number): void {
    const { memory } = this.kernels;
    const missing = end - memory.buffer.byteLength;
    // Each growth detaches the buffer, so grow in large steps.
    if (missing > 0) memory.grow(Math.ceil(missing / 65536) + 64);
    this.view(this.end, (end - this.end) / 8).fill(0);
    this.end = end;
  }

  /** Valid until the next allocation. */
  view(address: number, length: number): Float64Array {
    return new Float64Array(this.kernels.memory.buffer, address, length);
  }

  matrix(address: number, rows: number, columns: number): Matrix {
    return { rows, columns, data: this.view(address, rows * columns) };
  }

  /** Copies a matrix in, with its rows padded. */
  store(matrix: Matrix): number {
    const address = this.allocate(matrix.rows * padded(matrix.columns));
    copyColumns(matrix, this.matrix(address, matrix.rows, padded(matrix.columns)));
    return address;
  }
}

/** Copies as many leading columns as both have, for every row of `source`. */
export function copyColumns(source: Matrix, target: Matrix): Matrix {
  const columns = Math.min(source.columns, target.columns);
  for (let i = 0; i < source.rows; i++)
    target.data.set(rowOf(source, i).subarray(0, columns), i * target.columns);
  return target;
}

/** The matrix with zeros added to reach this shape; itself if it has it. */
export function padTo(matrix: Matrix, rows: number, columns: number): Matrix {
  return matrix.rows === rows && matrix.columns === columns
    ? matrix
    : copyColumns(matrix, zeros(rows, columns));
}
