// The gradient of V, which is exact, and a Hessian that is exact for Gaussian data without random effects. Otherwise it
// leaves out how W moves with the mode, and the covariances of levels that share no curve; that only costs steps.
import { type Matrix, zeros } from "@foldwise/linalg";
import { inner } from "@foldwise/linalg/toolkit";
import { solveArrow } from "../arrow/factor.js";
import { diagonalOf, squaredProduct } from "../arrow/matrix.js";
import type { Evaluation, Problem } from "./criterion.js";
import { type FamilySlopes, familySlopes } from "./family-slopes.js";
import { emptyDerivatives, total } from "./likelihood.js";
import { sumPenalties } from "./penalties.js";

export interface Derivatives {
  readonly gradient: Float64Array;
  readonly hessian: Matrix;
}

/** What it returns must be given the latest evaluation. Below, Σ = H⁻¹ and each Sⱼ includes its λⱼ. */
export function differentiator(problem: Problem): (at: Evaluation) => Derivatives {
  const { system, family, penalties, estimated } = problem;
  const points = problem.observations.y.length;
  const [leverage, drift, spare] = [
    new Float64Array(points),
    new Float64Array(points),
    emptyDerivatives(points),
  ];

  return (at) => {
    const { penalty, mode, place } = at;
    const { coefficients, factor, derivatives } = mode;
    const covariance = system.invert(factor);
    const variances = diagonalOf(covariance);
    const parts = estimated.map((j) => sumPenalties(system.size, [penalties[j]], [at.strengths[j]]));
    const squares = parts.map((part) => squaredProduct(covariance, part));
    const freedom = system.size - inner(variances, penalty);
    // tr((ΣΦᵀWΦ)²).
    const squaredFreedom = 2 * freedom - system.size + inner(squaredProduct(covariance, penalty), penalty);

    // ln|H| changes by pullᵀ·(the change in the penalised score) as the mode moves.
    let pull: Float64Array = new Float64Array(system.size);
    if (family.constantWeights) {
      // Only Σ leverage·w is used then, and that is the degrees of freedom.
      leverage.fill(freedom / total(derivatives.weight));
    } else {
      system.variances(covariance, leverage);
      for (let m = 0; m < points; m++) drift[m] = leverage[m] * derivatives.weightSlope[m];
      pull = solveArrow(factor, system.transposedProduct(drift));
      system.addProduct(pull, drift.fill(0));
    }
    const slopes: FamilySlopes = familySlopes(problem, at, { leverage, drift, spare });

    const count = parts.length;
    const scores = [
      ...parts.map((part) => part.map((value, k) => -value * coefficients[k])),
      ...slopes.scores,
    ];
    const moves = scores.map((score) => solveArrow(factor, score));
    const shares = parts.map((part) => part.map((value, k) => (value > 0 ? value / penalty[k] : 0)));
    const traces = parts.map((part) => inner(part, variances));
    const gradient = place.map((_, j) =>
      j < count
        ? (total(shares[j]) - traces[j] + inner(scores[j], coefficients) - inner(scores[j], pull)) / 2
        : slopes.gradient[j - count],
    );

    /** All of ∂²V/∂j∂k, for j ≤ k, but what comes from moving the mode. A family parameter is taken to scale W evenly. */
    function direct(j: number, k: number): number {
      if (k < count)
        return (j === k ? gradient[j] : 0) + (inner(squares[j], parts[k]) - inner(shares[j], shares[k])) / 2;
      const growth = slopes.growth[k - count];
      if (j < count) return (growth * (traces[j] - inner(squares[j], penalty))) / 2;
      return (
        slopes.curvature[j - count][k - count] + (growth * slopes.growth[j - count] * squaredFreedom) / 2
      );
    }
    const hessian = zeros(place.length, place.length);
    for (let j = 0; j < place.length; j++) {
      for (let k = j; k < place.length; k++) {
        const value = direct(j, k) + inner(scores[j], moves[k]);
        hessian.data[j * place.length + k] = value;
        hessian.data[k * place.length + j] = value;
      }
    }
    return { gradient, hessian };
  };
}
