import type { Matrix } from "@foldwise/core";
import type { Summary } from "../posterior/summary.js";

/** From the standardised model to the effects of the given covariates, in the responses' units. */
export interface ToEffects {
  /** Effects × coefficients. */
  coefficients(standardised: Matrix): Matrix;
  /** The diagonal of what one response's p × p covariance becomes. */
  variances(covariance: Matrix, response: number): Float64Array;
}

/** What both kinds of inference give. */
export interface Posterior {
  /** Effects × coefficients, in the data's units. */
  readonly effects: Matrix;
  /** The variational bound after each cycle, and whether it came to rest. For Gibbs, empty and true. */
  readonly bounds: Float64Array;
  readonly settled: boolean;
  /** Null in a fold. */
  readonly details: Details | null;
}

/** Posterior means in standardised units, but for the summaries. */
export interface Details {
  /** [response][effect]. */
  readonly summaries: Summary[][];
  readonly subjects: Matrix;
  /** Responses × (1 + p): the subjects' variance, then each effect's. */
  readonly variances: Matrix;
  readonly scatter: Matrix;
  readonly cross: Matrix;
}
