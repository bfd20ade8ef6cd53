import type { Matrix } from "./matrix.js";

/** Each vector has one entry for each column of the sources, side by side. */
export interface Centring {
  readonly shift: Float64Array;
  /** Default: zeros. */
  readonly remainder?: Float64Array;
  /** Default: ones. */
  readonly factor?: Float64Array;
  /** One for each row of the sources. Default: ones. */
  readonly weights?: Float64Array | null;
  /** Receives the values, a row for each listed one. Any further columns are set to 0. */
  readonly target?: Matrix;
  /** These have Σ√w·value and Σvalue² added to them. */
  readonly sums?: Float64Array;
  readonly squares?: Float64Array;
}
