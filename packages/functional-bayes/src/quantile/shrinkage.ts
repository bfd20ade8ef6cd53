// The prior of one effect's coefficients: cₖ ~ N(0, λₖ²ψⱼ²) for k in group j, with ψⱼ half-Cauchy of scale s. A
// half-Cauchy square is an inverse gamma mixed over another (Makalic and Schmidt 2016), so every step is conjugate.
import type { Random } from "@foldwise/core";
import { drawInverseGamma, drawInverseGaussian, drawNormal } from "@foldwise/core/statistics";
import type { InverseGamma } from "../posterior/inverse-gamma.js";
import type { FunctionalQuantileSettings } from "./settings.js";

export type PriorName = NonNullable<FunctionalQuantileSettings["prior"]>;

export interface Shrinkage {
  readonly coefficients: Float64Array;
  /** λ² for each coefficient. */
  readonly local: Float64Array;
  /** ψ², and its mixing variable, for each group. */
  readonly group: Float64Array;
  readonly groupMixing: Float64Array;
  /** s². */
  overall: number;
}

/** Of s², with mode 1. */
const VAGUE: InverseGamma = { shape: 0.001, scale: 1.001 };

/** The deviation of a jump in ln λ². */
const JUMP = 5;

/** Keeps products and reciprocals of variances within the range of doubles. */
const bounded = (variance: number): number => Math.min(Math.max(variance, 1e-50), 1e50);

/** All scales start at 1, or at the size of a group's `coefficients` where that is larger. */
export function initialShrinkage(coefficients: Float64Array, groups: Int32Array): Shrinkage {
  const ones = (length: number): Float64Array => new Float64Array(length).fill(1);
  const group = ones(1 + groups.reduce((most, one) => Math.max(most, one)));
  for (const [k, j] of groups.entries()) group[j] = Math.max(group[j], coefficients[k] ** 2);
  return { coefficients, local: ones(groups.length), group, groupMixing: ones(group.length), overall: 1 };
}

/** λ is half-Cauchy for the horseshoe, λ² exponential with mean 2 for the lasso, and 1 for ridge. */
export function updateLocal(state: Shrinkage, groups: Int32Array, prior: PriorName, random: Random): void {
  const { coefficients, local, group } = state;
  if (prior === "ridge") return;
  for (let k = 0; k < local.length; k++) {
    const square = (coefficients[k] * coefficients[k]) / group[groups[k]];
    if (prior === "lasso") local[k] = bounded(1 / drawInverseGaussian(random, 1 / Math.sqrt(square), 1));
    else {
      const mixing = drawInverseGamma(random, 1, 1 + 1 / local[k]);
      local[k] = bounded(drawInverseGamma(random, 1, 1 / mixing + square / 2));
    }
  }
}

/**
 * A Metropolis step on ln λ² with the coefficient integrated out, given its least-squares `estimate` of that `variance`.
 * The conjugate steps alone are slow to free a coefficient once it and its λ are both small.
 */
export function jumpLocal(
  local: number,
  group: number,
  estimate: number,
  variance: number,
  prior: Exclude<PriorName, "ridge">,
  random: Random,
): number {
  const proposal = bounded(local * Math.exp(JUMP * drawNormal(random)));
  const [before, after] = [variance + local * group, variance + proposal * group];
  const evidence = Math.sqrt(before / after) * Math.exp(0.5 * estimate * estimate * (1 / before - 1 / after));
  const odds =
    prior === "lasso"
      ? (proposal / local) * Math.exp((local - proposal) / 2)
      : (Math.sqrt(proposal / local) * (1 + local)) / (1 + proposal);
  return random.uniform() < evidence * odds ? proposal : local;
}

export function updateGroups(state: Shrinkage, groups: Int32Array, random: Random, prior = VAGUE): void {
  const { coefficients, local, group, groupMixing } = state;
  const [counts, squares] = [new Float64Array(group.length), new Float64Array(group.length)];
  for (let k = 0; k < local.length; k++) {
    counts[groups[k]]++;
    squares[groups[k]] += (coefficients[k] * coefficients[k]) / local[k];
  }
  let inverses = 0;
  for (let j = 0; j < group.length; j++) {
    group[j] = bounded(drawInverseGamma(random, (counts[j] + 1) / 2, 1 / groupMixing[j] + squares[j] / 2));
    groupMixing[j] = drawInverseGamma(random, 1, 1 / group[j] + 1 / state.overall);
    inverses += 1 / groupMixing[j];
  }
  state.overall = bounded(drawInverseGamma(random, prior.shape + group.length / 2, prior.scale + inverses));
}
