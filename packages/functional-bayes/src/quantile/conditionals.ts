// The effects, given the latent weights. `effects` is p × T and is overwritten.
import { DataError, type Matrix, type Random } from "@foldwise/core";
import { drawNormal, drawNormalFromPrecision, fillNormal } from "@foldwise/core/statistics";
import { rowOf } from "@foldwise/linalg";
import { cholesky } from "@foldwise/linalg/toolkit";
import { expand, type GroupedBasis, project } from "./basis.js";
import { createEnvelope } from "./envelope.js";
import type { Latent } from "./latent.js";
import { jumpLocal, type PriorName, type Shrinkage } from "./shrinkage.js";

export type EffectUpdate = (
  latent: Latent,
  effects: Matrix,
  priors: readonly Shrinkage[],
  random: Random,
) => void;

/** Each effect's basis coefficients in turn, given the other effects. */
export function basisUpdate({ functions, groups }: GroupedBasis, prior: PriorName): EffectUpdate {
  const { rows: size, columns: points } = functions;
  const envelope = createEnvelope(functions);
  const [weights, target] = [new Float64Array(points), new Float64Array(points)];
  const [precisions, noise] = [new Float64Array(size), new Float64Array(size)];
  const { starts, indices, values } = functions;

  /** Each λ and then its coefficient, given all other coefficients. `target` holds the weighted residuals. */
  function jumpEach(
    { coefficients, local, group }: Shrinkage,
    effect: Float64Array,
    prior: "horseshoe" | "lasso",
    random: Random,
  ): void {
    for (let k = 0; k < size; k++) {
      let information = 0;
      let pull = 0;
      for (let at = starts[k]; at < starts[k + 1]; at++) {
        information += values[at] * values[at] * weights[indices[at]];
        pull += values[at] * target[indices[at]];
      }
      if (information === 0) continue;
      const estimate = coefficients[k] + pull / information;
      const before = local[k];
      local[k] = jumpLocal(before, group[groups[k]], estimate, 1 / information, prior, random);
      if (local[k] === before) continue;
      const precision = information + 1 / (local[k] * group[groups[k]]);
      const value = (information * estimate) / precision + drawNormal(random) / Math.sqrt(precision);
      for (let at = starts[k]; at < starts[k + 1]; at++) {
        const change = (value - coefficients[k]) * values[at];
        effect[indices[at]] += change;
        target[indices[at]] -= weights[indices[at]] * change;
      }
      coefficients[k] = value;
    }
  }

  return ({ products, targets }, effects, priors, random) => {
    const count = effects.rows;
    for (const [a, state] of priors.entries()) {
      const { coefficients, local, group } = state;
      for (let t = 0; t < points; t++) {
        const at = (t * count + a) * count;
        weights[t] = products.data[at + a];
        target[t] = targets.data[t * count + a];
        for (let b = 0; b < count; b++)
          if (b !== a) target[t] -= products.data[at + b] * effects.data[b * points + t];
      }
      for (let k = 0; k < size; k++) precisions[k] = 1 / (local[k] * group[groups[k]]);
      envelope.factor(weights, precisions);
      project(functions, target, coefficients);
      envelope.draw(coefficients, fillNormal(random, noise));
      const effect = rowOf(effects, a);
      expand(functions, coefficients, effect);
      if (prior === "ridge") continue;
      for (let t = 0; t < points; t++) target[t] -= weights[t] * effect[t];
      jumpEach(state, effect, prior, random);
    }
  };
}

/** All effects at each point by itself, under a flat prior. */
export function updatePointwise({ products, targets }: Latent, effects: Matrix, random: Random): void {
  const { rows: count, columns: points } = effects;
  for (let t = 0; t < points; t++) {
    const factor = cholesky({ rows: count, columns: count, data: rowOf(products, t) });
    if (!factor)
      throw new DataError(
        `at point ${t + 1}, the covariates are too nearly dependent to sample their effects.`,
      );
    const values = drawNormalFromPrecision(random, factor, rowOf(targets, t));
    for (let a = 0; a < count; a++) effects.data[a * points + t] = values[a];
  }
}
