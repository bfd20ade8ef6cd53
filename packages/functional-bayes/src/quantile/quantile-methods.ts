import {
  type Backend,
  type Description,
  defineEstimator,
  type Matrix,
  type Method,
  type Plugin,
  type RestoreContext,
  type StateReader,
} from "@foldwise/core";
import { gridCurve } from "@foldwise/functional";
import { rowRange } from "@foldwise/linalg";
import { readEffectTable } from "../effects/fitted.js";
import { refuseWeights } from "../effects/responses.js";
import { mixingWarnings } from "../posterior/mixing.js";
import { rowsOf } from "../posterior/rows.js";
import { summarise } from "../posterior/summary.js";
import { basisOf } from "./basis.js";
import { bootstrap } from "./bootstrap.js";
import { type QuantileFitted, quantileFitted } from "./fitted.js";
import { basisSampler, pointwiseSampler, sampleQuantile } from "./gibbs.js";
import { type Problem, problemOf } from "./problem.js";
import {
  checkFunctional,
  checkPointwise,
  FUNCTIONAL_SPECS,
  type FunctionalQuantileSettings,
  POINTWISE_SPECS,
  type PointwiseQuantileSettings,
  priorOf,
  type QuantileSettings,
} from "./settings.js";

type Facts = Description["facts"];

/** Liu, Li and Morris (2020). */
export const functionalQuantile: Plugin<FunctionalQuantileSettings, Method<QuantileFitted>> = defineEstimator(
  {
    name: "functional-quantile",
    summary: "Bayesian regression of a quantile of a curve on scalars, with shrinkage on wavelets or splines",
    countsRows: () => true,
    module: import.meta.url,
    settings: FUNCTIONAL_SPECS,
    check: checkFunctional,
    hasCoefficients: false,
    fit(settings, data, context) {
      refuseWeights(data);
      // Principal components do not span the mean curve.
      const problem = problemOf(
        data,
        context,
        settings,
        settings.basis === "components" ? "mean curve" : "level",
      );
      const sampler = basisSampler(basisOf(problem, settings, context.backend), priorOf(settings));
      const { mean, ...sample } = sampleQuantile(problem, sampler, settings, context);
      return finish(
        problem,
        { estimate: mean, ...sample },
        settings,
        functionalFacts(settings),
        context.backend,
      );
    },
    restore: (settings, saved, context) => restore(settings, saved, functionalFacts(settings), context),
  },
);

/** The baseline that borrows nothing from neighbouring points. */
export const pointwiseQuantile: Plugin<PointwiseQuantileSettings, Method<QuantileFitted>> = defineEstimator({
  name: "pointwise-quantile",
  summary: "Quantile regression on scalars at each point of a curve, with bootstrap or posterior bands",
  countsRows: () => true,
  module: import.meta.url,
  settings: POINTWISE_SPECS,
  check: checkPointwise,
  hasCoefficients: false,
  fit(settings, data, context) {
    const facts = pointwiseFacts(settings);
    if (settings.inference === "gibbs") refuseWeights(data);
    const problem = problemOf(data, context, settings, "level");
    if (settings.inference === "bootstrap")
      return finish(
        problem,
        { ...bootstrap(problem, data, settings, context), scales: null },
        settings,
        facts,
        context.backend,
      );
    const { mean, ...sample } = sampleQuantile(problem, pointwiseSampler, settings, context);
    return finish(problem, { estimate: mean, ...sample }, settings, facts, context.backend);
  },
  restore: (settings, saved, context) => restore(settings, saved, pointwiseFacts(settings), context),
});

const gibbsFact = ({ chains, draws }: QuantileSettings): Facts[number] => ({
  label: "Inference",
  value: `Gibbs sampling, ${chains} × ${draws} draws`,
});

function functionalFacts(settings: FunctionalQuantileSettings): Facts {
  return [{ label: "Prior", value: `${priorOf(settings)} on ${settings.basis}` }, gibbsFact(settings)];
}

function pointwiseFacts(settings: PointwiseQuantileSettings): Facts {
  if (settings.inference === "gibbs") return [gibbsFact(settings)];
  return [
    { label: "Inference", value: `bootstrap, ${settings.resamples} resamples` },
    { label: "Smoothing", value: settings.smoothing },
  ];
}

/** Effects follow one another, point by point. Only chains give `scales`. */
interface Outcome {
  readonly estimate: Float64Array;
  readonly draws: Matrix | null;
  readonly scales: Float64Array | null;
}

function finish(
  { curve, design }: Problem,
  { estimate, draws, scales }: Outcome,
  settings: QuantileSettings,
  facts: Facts,
  backend: Backend,
): QuantileFitted {
  const { terms } = design;
  const points = curve.size;
  const curves = terms.map((_, k) => gridCurve(curve.axis, estimate.subarray(k * points, (k + 1) * points)));
  const options = { ...settings, chains: scales ? settings.chains : null };
  const summaries = draws && [
    terms.map((_, k) =>
      summarise(
        rowsOf(rowRange(draws, k * points, (k + 1) * points)),
        { points, draws: draws.columns },
        options,
      ),
    ),
  ];
  const table = { terms, responses: [curve], curves: [curves], summaries };
  const fitted = quantileFitted(table, scales, settings, facts, backend);
  return { ...fitted, warnings: [...design.warnings, ...mixingWarnings(fitted.mixing)] };
}

function restore(
  settings: QuantileSettings,
  saved: StateReader,
  facts: Facts,
  context: RestoreContext,
): QuantileFitted {
  const scales = saved.has("scales") ? saved.vector("scales", context.responses) : null;
  return quantileFitted(readEffectTable(saved, context), scales, settings, facts, context.backend);
}
