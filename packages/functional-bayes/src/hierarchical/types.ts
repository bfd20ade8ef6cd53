import type { Matrix } from "@foldwise/core";
import type { Curve } from "@foldwise/functional";
import type { EffectsFitted } from "../effects/fitted.js";

/** A `response` is an index or a name; the default is the first. */
export interface HierarchicalFosrFitted extends EffectsFitted {
  /** Each training subject's own curve, by its group label: what its covariates predict, plus its own departure. */
  subjects(response?: number | string): Record<string, Curve>;
  /** Posterior means of the factors of the inverse penalty in the subjects' covariance, and in each effect's. */
  variances(response?: number | string): {
    readonly subjects: number;
    readonly effects: Record<string, number>;
  };
  /** As given or tuned. */
  ridgeShare(response?: number | string): number;
  /** The share of the variance about the mean curve that the covariates explain in training, each subject counting once. */
  varianceExplained(response?: number | string): number;
  /** The posterior mean, over the points of all responses: exact on the diagonal, and up to 30 components off it. */
  residualCovariance(): Matrix;
  /** The variational lower bound after each cycle, up to a constant; empty for Gibbs. */
  readonly bounds: Float64Array;
}
