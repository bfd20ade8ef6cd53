import type { Fitted, Matrix, MatrixInput, SpectraInput } from "@foldwise/core";
import type { Curve, Surface } from "@foldwise/functional";
import type { PleassBandwidths } from "./moments.js";

/**
 * A fit of `pleass` or `pace`: η = ȳ + ∫β(t)(X(t) − mean(t))dt for the curve X behind the readings. `components`
 * defaults to the count that was chosen, given or saved; `response` is an index, by default 0.
 */
export interface PleassFitted extends Fitted {
  /** A, the components found. Higher counts repeat the last model. */
  readonly reached: number;
  slope(components?: number, response?: number): Curve;
  mean(): Curve;
  /** Without the noise, and positive semidefinite. */
  covariance(): Surface;
  crossCovariance(response?: number): Curve;
  /** A orthonormal functions; for PACE, the eigenfunctions. */
  weights(): Curve[];
  /** The positive ones of the covariance, descending. */
  readonly eigenvalues: Float64Array;
  readonly noiseVariance: number;
  /** Absent if the moments were given. */
  readonly bandwidths?: PleassBandwidths;
  /** For 0 to A components: generalised cross-validation over that of the mean. Present if it chose the count. */
  readonly gcv?: Float64Array;
  /** N × A: the expected ∫weight·(X − mean), given each sample's readings. */
  scores(curves: MatrixInput | SpectraInput): Matrix;
  /** The expected curve of each sample, given its readings. */
  reconstruct(curves: MatrixInput | SpectraInput): Curve[];
}
