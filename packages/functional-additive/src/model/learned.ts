import type { Arrow } from "../arrow/matrix.js";
import type { Layout } from "../terms/layout.js";
import type { Terms } from "../terms/term.js";

export interface TermSummary {
  readonly name: string;
  readonly coefficients: number;
  /** Effective: the term's part of the trace of the hat matrix. */
  readonly degreesOfFreedom: number;
  /** Along each of its arguments that has one; that along the response is last. */
  readonly penalties: readonly number[];
  /** An approximate χ² test that the term is 0. Random effects, and terms of over 400 coefficients, have none. */
  readonly test: { readonly statistic: number; readonly rank: number; readonly pValue: number } | undefined;
}

/** All that a fit leaves. Coefficients are those of the penalties' eigenvectors. */
export interface Learned {
  readonly layout: Layout;
  readonly terms: Terms;
  /** Of the ordered family; else empty. */
  readonly categories: readonly number[];
  readonly parameters: readonly number[];
  readonly coefficients: Float64Array;
  /** H, the inverse of their covariance. Unlike that, it is sparse. */
  readonly hessian: Arrow;
  /** For each random term: the prior precisions of one level's coefficients. */
  readonly levelPrecisions: readonly Float64Array[];
  readonly summaries: readonly TermSummary[];
  readonly points: number;
  /** Those fitted with certainty, as when a predictor separates 0 from 1. */
  readonly certainPoints: number;
  readonly logMarginalLikelihood: number;
  readonly devianceExplained: number;
  readonly converged: boolean;
  readonly iterations: number;
}
