// The inner fit: the coefficients that maximise ℓ(θ) − ½θᵀSθ, by Newton's method.
import { dot } from "@foldwise/linalg/toolkit";
import { type Factor, solveArrow } from "../arrow/factor.js";
import { type Arrow, cloneArrow } from "../arrow/matrix.js";
import type { Density } from "../families/family.js";
import { emptyDerivatives, evaluatePoints, type Observations, type PointDerivatives } from "./likelihood.js";
import type { System } from "./system.js";

const MOST_STEPS = 200;
const MOST_HALVINGS = 40;
/** Squared lengths of a step, in standard errors: one that ends the search, and one too short for ℓ to judge. */
const SETTLED = 1e-13;
const TINY = 1e-6;

/** But for the coefficients, it lies in memory that the next search reuses. */
export interface Mode {
  readonly coefficients: Float64Array;
  readonly link: Float64Array;
  readonly derivatives: PointDerivatives;
  /** ℓ without its constant part, and the same less ½θᵀSθ. */
  readonly likelihood: number;
  readonly penalised: number;
  /** ΦᵀWΦ = gramScale·gram. */
  readonly gram: Arrow;
  readonly gramScale: number;
  /** Of H = ΦᵀWΦ + S. */
  readonly factor: Factor;
}

/** Null if no maximum with a positive definite H is found. */
export type ModeFinder = (density: Density, penalty: Float64Array, start: Float64Array) => Mode | null;

export function modeFinder(system: System, observations: Observations, constantWeights: boolean): ModeFinder {
  const link = observations.offset.slice();
  const derivatives = emptyDerivatives(link.length);
  const onlyGram = constantWeights ? cloneArrow(system.gram(observations.weights)) : null;

  return (density, penalty, start) => {
    function visit(coefficients: Float64Array): Pick<Mode, "coefficients" | "likelihood" | "penalised"> {
      link.set(observations.offset);
      const likelihood = evaluatePoints(
        density,
        observations,
        system.addProduct(coefficients, link),
        derivatives,
      );
      const roughness = coefficients.reduce((sum, value, k) => sum + penalty[k] * value * value, 0);
      return { coefficients, likelihood, penalised: likelihood - roughness / 2 };
    }
    let current = visit(start);
    if (!Number.isFinite(current.penalised)) return null;
    const gramScale = onlyGram ? derivatives.weight[0] / observations.weights[0] : 1;
    const onlyFactor = onlyGram && system.factor(onlyGram, gramScale, penalty);
    if (onlyGram && !onlyFactor) return null;

    for (let round = 0, previous = Number.POSITIVE_INFINITY; round < MOST_STEPS; round++) {
      const gram = onlyGram ?? system.gram(derivatives.weight);
      const exact = onlyFactor ?? system.factor(gram, 1, penalty);
      // Far from the mode, some families have negative weights; their sizes still give a direction that climbs.
      const factor = exact ?? system.factor(system.gram(derivatives.weight.map(Math.abs)), 1, penalty);
      if (!factor) return null;
      const { coefficients, penalised } = current;
      const gradient = system
        .transposedProduct(derivatives.score)
        .map((sum, k) => sum - penalty[k] * coefficients[k]);
      const step = solveArrow(factor, gradient);
      const length = dot(step, 0, gradient, 0, step.length);
      if (length < SETTLED || (length < TINY && length > previous / 2))
        return exact && { ...current, link, derivatives, gram, gramScale, factor };
      previous = exact ? length : Number.POSITIVE_INFINITY;
      const floor = length < TINY ? -Number.MAX_VALUE : penalised - 1e-12 * Math.abs(penalised);
      for (let halvings = 0; ; halvings++) {
        current = visit(coefficients.map((value, k) => value + step[k] / 2 ** halvings));
        if (current.penalised >= floor && Number.isFinite(current.penalised)) break;
        if (halvings === MOST_HALVINGS) return null;
      }
    }
    return null;
  };
}
