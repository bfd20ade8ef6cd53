import type { FitContext, Matrix, Random } from "@foldwise/core";
import { addScaled } from "@foldwise/linalg/toolkit";
import { runChains, type Sample } from "../posterior/chains.js";
import { checkStorage, checkSweeps } from "../posterior/limits.js";
import { rowsOf } from "../posterior/rows.js";
import type { ChainSettings } from "../posterior/settings.js";
import { type GroupedBasis, project } from "./basis.js";
import { basisUpdate, updatePointwise } from "./conditionals.js";
import { fitExactly } from "./exact.js";
import { createLatent, type Latent } from "./latent.js";
import { type Problem, toEffects } from "./problem.js";
import { initialShrinkage, type PriorName, updateGroups, updateLocal } from "./shrinkage.js";

/** What one latent weight costs to draw. */
const LATENT_OPERATIONS = 250;

/** In the response's unit; the quantities of the sample are the p × T effects. */
export interface QuantileSample extends Sample {
  /** The posterior mean of σ at each point, if a final fit drew it. */
  readonly scales: Float64Array | null;
}

/** Given a chain's own effects at their start, the step that draws them and whatever their prior holds. */
type EffectSampler = (effects: Matrix, random: Random) => (latent: Latent) => void;

export const pointwiseSampler: EffectSampler = (effects, random) => (latent) =>
  updatePointwise(latent, effects, random);

export function basisSampler(basis: GroupedBasis, prior: PriorName): EffectSampler {
  const update = basisUpdate(basis, prior);
  return (effects, random) => {
    const priors = Array.from(rowsOf(effects), (effect) => {
      const coefficients = new Float64Array(basis.groups.length);
      project(basis.functions, effect, coefficients);
      return initialShrinkage(coefficients, basis.groups);
    });
    return (latent) => {
      update(latent, effects, priors, random);
      for (const state of priors) {
        updateLocal(state, basis.groups, prior, random);
        updateGroups(state, basis.groups, random);
      }
    };
  };
}

/** Chains start from the exact fit at each point: from least squares they need far longer at extreme quantiles. */
export function sampleQuantile(
  problem: Problem,
  sampler: EffectSampler,
  settings: ChainSettings,
  context: FitContext,
): QuantileSample {
  const { design, y, quantile } = problem;
  const [quantities, total] = [design.terms.length * y.rows, settings.chains * settings.draws];
  if (context.final) checkStorage(quantities, total);
  checkSweeps(
    settings,
    y.data.length * (LATENT_OPERATIONS + design.terms.length ** 2),
    "resample the curves to fewer points",
  );
  const start = fitExactly(problem, new Float64Array(y.columns).fill(1), context).effects;
  const latent = createLatent(design.matrix, y.rows, quantile);
  const scales = context.final ? new Float64Array(y.rows) : null;
  const sample = runChains(
    (random) => {
      const effects = { ...start, data: start.data.slice() };
      const updateEffects = sampler(effects, random);
      return {
        sweep() {
          latent.update(y, effects, random);
          updateEffects(latent);
        },
        record() {
          if (scales) addScaled(scales, 0, problem.scale / total, latent.scales, 0, y.rows);
          return toEffects(problem, effects, context.backend).data;
        },
      };
    },
    quantities,
    settings,
    context,
  );
  return { ...sample, scales };
}
