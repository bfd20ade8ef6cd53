import type { Matrix, MatrixInput } from "@foldwise/core";
import type { WaveletName } from "./filters.js";

/** How a signal continues past its ends, named as in PyWavelets. */
export type WaveletBoundary = "periodization" | "zero" | "periodic" | "symmetric";

export interface WaveletOptions {
  /** T, the number of points in a signal. */
  readonly length: number;
  /** How many times to split. */
  readonly levels: number;
  /** Default "db4". */
  readonly wavelet?: WaveletName;
  /** Default "periodization". */
  readonly boundary?: WaveletBoundary;
}

export interface WaveletPacketOptions extends WaveletOptions {
  /** "natural", the default, is aa, ad, da, dd; "frequency" is aa, ad, dd, da. */
  readonly order?: "natural" | "frequency";
}

/** A run of coefficients that came through the same filters. */
export interface WaveletBlock {
  /** The filters from first to last: a for low-pass and d for high-pass. Its length is the level. */
  readonly path: string;
  readonly start: number;
  readonly size: number;
}

/** Row k has `values[i]` in column `indices[i]`, for i from `starts[k]` to `starts[k + 1] − 1`, in ascending columns. */
export interface SparseRows {
  readonly rows: number;
  readonly columns: number;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/**
 * Between T points and K coefficients. Row k of Φ (K × T) is the inverse transform of unit vector k, and ΦᵀΦ = I.
 * Given `out`, which may be the input, a transform allocates no array.
 */
export interface WaveletTransform {
  /** T. */
  readonly length: number;
  /** K. */
  readonly size: number;
  readonly blocks: readonly WaveletBlock[];
  /** For each coefficient, the index of its block. */
  readonly blockOf: Int32Array;
  /** The coefficients, with the signal continued as the boundary says. */
  forward(signal: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** Φᵀ·coefficients. It undoes both `forward` and `innerProducts`. */
  inverse(coefficients: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** Φ·signal, the adjoint of `inverse`. It equals `forward` for "zero", and for "periodization" if 2^levels divides T. */
  innerProducts(signal: ArrayLike<number>, out?: Float64Array): Float64Array;
  /** N × T to N × K. */
  forwardRows(signals: MatrixInput): Matrix;
  /** N × K to N × T. */
  inverseRows(coefficients: MatrixInput): Matrix;
  /** W (T × K), for which `forwardRows(X)` is X·W. */
  forwardMatrix(): Matrix;
  /** Φ, for which `inverseRows(C)` is C·Φ. */
  functions(): Matrix;
  /** Φ without its zeros. */
  sparseFunctions(): SparseRows;
}
