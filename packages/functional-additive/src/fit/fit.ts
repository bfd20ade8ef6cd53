import type { DataSet, FitContext } from "@foldwise/core";
import { mirrorUpper } from "@foldwise/linalg/toolkit";
import { addDiagonal, cloneArrow } from "../arrow/matrix.js";
import { devianceExplained } from "../estimation/deviance.js";
import { countCertain } from "../estimation/likelihood.js";
import { bestMaximum } from "../estimation/second-maximum.js";
import type { Learned } from "../model/learned.js";
import type { AdditiveSettings } from "../settings.js";
import { setUp } from "./problem.js";
import { summarise } from "./summary.js";

export function fitAdditive(settings: AdditiveSettings, data: DataSet, context: FitContext): Learned {
  const setup = setUp(settings, data, context);
  const { layout, terms, placement, categories, family, observations } = setup;
  const { tolerance, maxIterations } = settings;
  const optimum = bestMaximum(setup, {
    ...setup.start,
    tolerance,
    maxIterations,
    progress: context.progress,
  });
  const { mode, penalty } = optimum;
  const hessian = cloneArrow(mode.gram, mode.gramScale);
  addDiagonal(hessian, penalty);
  // The triangles differ by rounding, and only the upper one is saved.
  mirrorUpper(hessian.dense);
  return {
    layout,
    terms,
    categories,
    parameters: optimum.parameters,
    coefficients: mode.coefficients,
    hessian,
    levelPrecisions: placement.random.map(({ term, start }) =>
      penalty.slice(start, start + term.axis.basis.size),
    ),
    summaries: summarise(setup, optimum),
    points: observations.y.length,
    certainPoints: family.linkName === "identity" ? 0 : countCertain(observations, mode.derivatives),
    logMarginalLikelihood: optimum.value,
    devianceExplained: devianceExplained(family, optimum.density, observations, mode.likelihood),
    converged: optimum.converged,
    iterations: optimum.iterations,
  };
}
