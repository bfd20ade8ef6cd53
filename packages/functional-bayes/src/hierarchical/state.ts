import type { Matrix } from "@foldwise/core";
import { multiply, zeros } from "@foldwise/linalg";
import { copyOf } from "@foldwise/linalg/toolkit";
import type { Coefficients } from "./priors.js";
import type { Problem } from "./problem.js";

/** Draws in a Gibbs chain, and expectations in variational Bayes. */
export interface State extends Coefficients {
  /** I × Q: each subject's curve in the inner coordinates. */
  readonly curves: Matrix;
  /** Bundles × Q, with the gaps filled. */
  readonly inner: Matrix;
  /** [response], and [response][effect]: one over each variance. */
  readonly subjectPrecisions: Float64Array;
  readonly effectPrecisions: readonly Float64Array[];
  /** Σ꜀⁻¹, Q × Q. */
  readonly precision: Matrix;
  /** LᵀΓ, (D − Q) × Q, and the outer coordinates times it, bundles × Q. */
  readonly slopes: Matrix;
  readonly explained: Matrix;
  /** The blocks of Ψ + S(A), laid out as the problem's base. */
  readonly scatter: Matrix;
  readonly cross: Matrix;
  readonly spread: Spread;
  readonly scratch: { readonly residuals: Matrix; readonly sums: Matrix; readonly departures: Matrix };
}

/** What the variational factors add to the squares of their means. In a Gibbs chain it stays zero. */
export interface Spread {
  /** ΣVᵢ and ΣJᵢVᵢ over the subjects' covariances, coefficients × coefficients. */
  readonly subjects: Matrix;
  readonly curves: Matrix;
  /** Q × Q: the sum of the missing values' covariances. */
  readonly gaps: Matrix;
  /** [response]: C, p × p, where the effects have covariance C ⊗ P⁻¹. */
  readonly effects: Matrix[];
  /** The lower bound, up to a constant, is the sum of these after a whole cycle. */
  readonly bound: Record<
    "gaps" | "subjects" | "effects" | "subjectVariances" | "effectVariances" | "residuals",
    number
  >;
}

/** The residual covariance is still to be set, by `updateResiduals`. */
export function initialState(problem: Problem, { subjects, effects }: Coefficients): State {
  const { inner, outer, priors, frame, backend } = problem;
  const square = (size: number): Matrix => zeros(size, size);
  return {
    subjects: copyOf(subjects),
    effects: copyOf(effects),
    curves: multiply(subjects, frame.splines, { backend }),
    inner: copyOf(inner),
    subjectPrecisions: Float64Array.from(priors.subjects, ({ shape, scale }) => shape / scale),
    effectPrecisions: priors.effects.map((own) =>
      Float64Array.from(own, ({ shape, scale }) => shape / scale),
    ),
    precision: square(inner.columns),
    slopes: zeros(outer.columns, inner.columns),
    explained: zeros(inner.rows, inner.columns),
    scatter: square(inner.columns),
    cross: zeros(outer.columns, inner.columns),
    spread: {
      subjects: square(subjects.columns),
      curves: square(subjects.columns),
      gaps: square(inner.columns),
      effects: priors.effects.map(() => square(effects.rows)),
      bound: { gaps: 0, subjects: 0, effects: 0, subjectVariances: 0, effectVariances: 0, residuals: 0 },
    },
    scratch: {
      residuals: zeros(inner.rows, inner.columns),
      sums: zeros(subjects.rows, inner.columns),
      departures: zeros(subjects.rows, subjects.columns),
    },
  };
}
