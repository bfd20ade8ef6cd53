import { createRandom, type FitContext } from "@foldwise/core";
import { fillNormal, normalCdf, normalQuantile } from "@foldwise/core/statistics";
import { columnsOf } from "@foldwise/core/toolkit";
import { multiply, rowOf, toMatrix, zeros } from "@foldwise/linalg";
import { dot, solveLowerRows } from "@foldwise/linalg/toolkit";
import type { InverseGamma } from "../posterior/inverse-gamma.js";
import { checkStorage } from "../posterior/limits.js";
import type { BandSettings } from "../posterior/settings.js";
import { raiseFarthest, type Summary, simultaneous } from "../posterior/summary.js";
import { CONDITIONALS, updateResiduals } from "./conditionals.js";
import type { Posterior, ToEffects } from "./posterior.js";
import type { Coefficients } from "./priors.js";
import type { Problem } from "./problem.js";
import type { HierarchicalFosrSettings } from "./settings.js";
import type { Block } from "./splines.js";
import { initialState } from "./state.js";

export function fitVariational(
  problem: Problem,
  start: Coefficients,
  toEffects: ToEffects,
  settings: HierarchicalFosrSettings,
  context: FitContext,
): Posterior {
  const { blocks, priors, backend } = problem;
  const state = initialState(problem, start);
  updateResiduals(problem, state, null);
  const bounds: number[] = [];
  let settled = false;
  while (!settled && bounds.length < settings.maxIterations) {
    for (const update of CONDITIONALS) update(problem, state, null);
    const bound = Object.values(state.spread.bound).reduce((sum, term) => sum + term);
    settled = bound - (bounds.at(-1) ?? Number.NEGATIVE_INFINITY) < settings.tolerance;
    bounds.push(bound);
    context.progress?.({
      stage: "cycles",
      done: bounds.length,
      total: settled ? bounds.length : settings.maxIterations,
    });
  }
  const effects = toEffects.coefficients(state.effects);
  const outcome = { effects, bounds: Float64Array.from(bounds), settled };
  if (!context.final) return { ...outcome, details: null };

  const summaries = blocks.map((block, m) => {
    const shape = shapeOf(block, settings, problem);
    const means = multiply(columnsOf(effects, block), block.values, { transposeB: true, backend });
    return Array.from(toEffects.variances(state.spread.effects[m], m), (variance, k) =>
      normalSummary(rowOf(means, k), variance, shape, settings),
    );
  });
  // The mean of an inverse gamma variance, from its shape and the mean of its inverse.
  const meanVariance = ({ shape }: InverseGamma, count: number, precision: number): number =>
    (shape + count / 2) / (shape + count / 2 - 1) / precision;
  const variances = toMatrix(
    blocks.map(({ size }, m) => [
      meanVariance(priors.subjects[m], state.subjects.rows * size, state.subjectPrecisions[m]),
      ...priors.effects[m].map((prior, k) => meanVariance(prior, size, state.effectPrecisions[m][k])),
    ]),
  );
  const { subjects, scatter, cross } = state;
  return { ...outcome, details: { summaries, subjects, variances, scatter, cross } };
}

/** Every effect on a response has covariance ΘP⁻¹Θᵀ up to a factor, so one simulation serves all their bands. */
interface Shape {
  readonly deviation: Float64Array;
  /** For each simulated curve, its largest |value|/deviation. */
  readonly farthest: Float64Array;
}

function shapeOf(
  { values, size, penaltyFactor }: Block,
  { chains, draws, seed }: HierarchicalFosrSettings,
  { backend }: Problem,
): Shape {
  checkStorage(values.rows, chains * draws);
  const roots = { ...values, data: values.data.slice() };
  solveLowerRows(penaltyFactor, roots, backend);
  const deviation = new Float64Array(values.rows).map((_, t) =>
    Math.sqrt(dot(roots.data, t * size, roots.data, t * size, size)),
  );
  const noise = zeros(size, chains * draws);
  fillNormal(createRandom(seed), noise.data);
  const curves = multiply(roots, noise, { backend });
  const farthest = new Float64Array(curves.columns);
  for (let t = 0; t < curves.rows; t++) raiseFarthest(farthest, rowOf(curves, t), 0, deviation[t]);
  return { deviation, farthest };
}

function normalSummary(
  mean: Float64Array,
  variance: number,
  shape: Shape,
  { confidence, minimumEffect }: BandSettings,
): Summary {
  const deviation = shape.deviation.map((value) => value * Math.sqrt(variance));
  const reach = normalQuantile((1 + confidence) / 2);
  const beyond = (size: number): Float64Array =>
    mean.map(
      (value, t) => normalCdf((value - size) / deviation[t]) + normalCdf((-value - size) / deviation[t]),
    );
  return {
    mean,
    deviation,
    lower: mean.map((value, t) => value - reach * deviation[t]),
    upper: mean.map((value, t) => value + reach * deviation[t]),
    ...simultaneous(shape.farthest, mean, deviation, confidence),
    exceedance: minimumEffect === undefined ? null : beyond(minimumEffect),
    mixing: null,
  };
}
