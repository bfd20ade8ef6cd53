import type { LinearFitted, Matrix, MatrixInput } from "@foldwise/core";
import type { Curve, Surface } from "@foldwise/functional";
import type { OlsComparison } from "./ols-distance.js";

/**
 * y = intercept + Σ ∫β(t)x(t)dt over the curves, plus the scalars' terms. Functions are straight between the points of
 * the axis. `components` defaults to the count that was tuned, given or saved; `response` is an index, by default 0;
 * `predictor` names a curve, and may be left out if there is one.
 */
export interface FunctionalRegressionFitted extends LinearFitted {
  /** A: fewer than asked for if the data were used up. Higher counts then repeat the last model. */
  readonly reached: number;
  /** β(s) of the one curve, on a scalar response. */
  slope(components?: number, response?: number): Curve;
  /** For each predictor curve, by name: β(s) on a scalar response, or β(s, t) on a response curve. */
  slopes(components?: number, response?: number): Record<string, Curve | Surface>;
  mean(predictor?: string): Curve;
  /** A orthonormal functions; for PCR, the eigenfunctions. */
  weights(predictor?: string): Curve[];
  /** Score a is ∫directionₐ·(x − mean). The scores of the training curves are uncorrelated. */
  directions(predictor?: string): Curve[];
  /** x ≈ mean + Σ scoreₐ·loadingₐ. */
  loadings(predictor?: string): Curve[];
  /** M × A: ŷ = ȳ + Σ scoreₐ·yLoadingₐ. */
  readonly yLoadings: Matrix;
  /** A variances that divide by N; for PCR, the eigenvalues. */
  readonly scoreVariances: Float64Array;
  /** Cumulative shares of the training variance, of X and of Y in all. Entry a − 1 is for a components. */
  readonly explainedVariance: { readonly x: Float64Array; readonly y: Float64Array };
  /** N × A, of curves that have been through the steps: `model.transform(curves).x`. */
  scores(x: MatrixInput): Matrix;
  /** N × K: those curves as their first scores give them back. */
  reconstruct(x: MatrixInput, components?: number): Matrix;
  /** With the setting `compareOls`. */
  readonly olsComparison?: OlsComparison;
}
