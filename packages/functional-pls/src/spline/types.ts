import type { LinearFitted, Matrix } from "@foldwise/core";
import type { Curve } from "@foldwise/functional";

export interface BasisSettings {
  /** Left out, the path runs to a usual count and the best is chosen. A count given here is exact. */
  readonly components?: number;
  /** The number of cubic B-splines. Left out, it is tuned. */
  readonly basisSize?: number;
  /** Default: the paper's list, extended while its largest wins. */
  readonly basisSizes?: readonly number[];
}

export interface FoldSettings {
  /** Default 5. */
  readonly innerFolds: number;
  /** Default 1. */
  readonly seed: number;
  /** The share of the largest squared errors that tuning leaves out. Default 0.2; for `funPls`, 0. */
  readonly trim: number;
}

export interface IterationSettings {
  /** Of the relative change between two iterations. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

export interface SplineFplsSettings extends BasisSettings, FoldSettings {}

export interface SparseFplsSettings extends SplineFplsSettings {
  /** From 0 to below 1: weights up to this share of the largest become 0. Left out, it is tuned. */
  readonly sparsity?: number;
  /** Default 0, 0.1, 0.3, 0.5, 0.7, 0.9. */
  readonly sparsities?: readonly number[];
  /** Thresholds the B-splines themselves, so that the slope is exactly 0 on whole intervals. Default false. */
  readonly exactZeros: boolean;
}

export interface RobustFplsSettings extends SplineFplsSettings, IterationSettings {}
export interface RobustSparseFplsSettings extends SparseFplsSettings, IterationSettings {}

export interface FunPlsSettings extends SplineFplsSettings {
  /** Default "bic". */
  readonly criterion: "bic" | "cv";
}

export interface SpaFunPlsSettings extends BasisSettings, IterationSettings {
  /** The SCAD threshold, as a share of the peak of the first direction without it. Left out, it is tuned. */
  readonly penalty?: number;
  readonly penalties?: readonly number[];
  /** The weight of a direction's curvature, on an axis mapped to [0, 1]. Left out, it is tuned. */
  readonly roughness?: number;
  readonly roughnesses?: readonly number[];
  /** Equal parts of the axis, of which the bands are made. Default: 100, or the steps of the axis if fewer. */
  readonly intervals?: number;
  /** The weight of a direction's squared length. Default 0.1. */
  readonly ridge: number;
  /** The weight of the concave term of the objective. Default 0.1. */
  readonly concavity: number;
}

/** The values of the tuned settings; each method has its own. */
export interface SplineCandidate {
  readonly basisSize: number;
  readonly sparsity?: number;
  readonly penalty?: number;
  readonly roughness?: number;
}

export interface SplineScore extends SplineCandidate {
  readonly components: number;
  /** The trimmed mean of squared held-out errors, or BIC. Both are in squared units of the response. */
  readonly score: number;
}

/** Of one model of the path. */
export interface SplineDetails extends SplineCandidate {
  readonly converged: boolean;
  /** 0 for a method that does not iterate. For `spaFunPls`, the most that a direction took. */
  readonly iterations: number;
  /** Where BIC is the criterion. It counts the intercept. */
  readonly degreesOfFreedom?: number;
}

/** `components` defaults to the count that the fit chose, or that its model was saved with. */
export interface SplineFitted extends LinearFitted {
  /** Of the default count. */
  readonly converged: boolean;
  /** Every candidate that could be scored and was not passed over, at every count. Empty if nothing was tuned. */
  readonly tuning: readonly SplineScore[];
  /** β(t), on the data's own axis. */
  slope(components?: number): Curve;
  /** Where the slope is not identically 0, in rising order. */
  regions(components?: number): { readonly from: number; readonly to: number }[];
  /** One for each component. */
  weights(components?: number): Curve[];
  /** N × components, from preprocessed curves. */
  scores(x: Matrix, components?: number): Matrix;
  details(components?: number): SplineDetails;
}

export interface SparseFplsFitted extends SplineFitted {
  /** The basis coordinates, from 0, in which some weight function is not 0. */
  activeCoordinates(components?: number): number[];
}

/** One entry for each training sample. */
export interface CaseWeights {
  /** Names, or "row 1", "row 2", … */
  readonly samples: readonly string[];
  /** `residual` times `leverage`: 1 for a sample that counts in full, 0 for one that is rejected. */
  readonly weights: Float64Array;
  readonly residual: Float64Array;
  readonly leverage: Float64Array;
}

export interface RobustFplsFitted extends SplineFitted {
  caseWeights(components?: number): CaseWeights;
}

export interface RobustSparseFplsFitted extends RobustFplsFitted, SparseFplsFitted {}
