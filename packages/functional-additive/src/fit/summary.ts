import type { Matrix } from "@foldwise/core";
import { chiSquaredTail } from "@foldwise/core/statistics";
import { multiply, rowOf } from "@foldwise/linalg";
import { dot, symmetricEigen, symmetricRoots } from "@foldwise/linalg/toolkit";
import { denseBlock, diagonalOf } from "../arrow/matrix.js";
import type { Evaluation } from "../estimation/criterion.js";
import type { TermSummary } from "../model/learned.js";
import type { FixedTerm, Placed, RandomTerm } from "../terms/term.js";
import type { Setup } from "./problem.js";

/** A test takes two eigen-decompositions of the term's order. */
const MOST_TESTED = 400;

/**
 * Wald's test that the term's values at the data are 0, after Wood (2013): it keeps as many of their best-supported
 * directions as the term has degrees of freedom, rounded up.
 */
function waldTest(
  gram: Matrix,
  covariance: Matrix,
  coefficients: Float64Array,
  freedom: number,
): TermSummary["test"] {
  const { root } = symmetricRoots(gram);
  const effect = multiply([coefficients], root).data;
  const { values, vectors } = symmetricEigen(multiply(multiply(root, covariance), root));
  const usable = values.filter((value) => value > 1e-10 * values[0]).length;
  const rank = Math.min(usable, Math.max(1, Math.ceil(freedom - 0.05)));
  if (rank === 0) return undefined;
  let statistic = 0;
  for (let k = 0; k < rank; k++)
    statistic += dot(rowOf(vectors, k), 0, effect, 0, effect.length) ** 2 / values[k];
  return { statistic, rank, pValue: chiSquaredTail(statistic, rank) };
}

/** `shares` holds each coefficient's part of the degrees of freedom. */
export function summarise(
  { system, placement, penalties }: Setup,
  { mode, penalty, strengths }: Evaluation,
): { summaries: TermSummary[]; shares: Float64Array } {
  const covariance = system.invert(mode.factor);
  // The diagonal of ΣΦᵀWΦ = I − ΣS.
  const shares = diagonalOf(covariance).map((variance, k) => 1 - variance * penalty[k]);
  function summary({ term, start, size }: Placed<FixedTerm | RandomTerm>): TermSummary {
    const freedom = shares.subarray(start, start + size).reduce((sum, share) => sum + share, 0);
    const own = mode.coefficients.subarray(start, start + size);
    const isTested = "margins" in term && term.margins[0]?.kind !== "correlated" && size <= MOST_TESTED;
    return {
      name: term.name,
      coefficients: size,
      degreesOfFreedom: freedom,
      penalties: strengths.filter((_, j) => penalties[j].term === term.name),
      test: isTested
        ? waldTest(denseBlock(mode.gram, start, size), denseBlock(covariance, start, size), own, freedom)
        : undefined,
    };
  }
  return { summaries: [...placement.fixed, ...placement.random].map(summary), shares };
}
