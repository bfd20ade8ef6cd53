import type { DataSet, FitContext, Warning } from "@foldwise/core";
import { mirrorUpper } from "@foldwise/linalg/toolkit";
import { addDiagonal, cloneArrow } from "../arrow/matrix.js";
import { devianceExplained } from "../estimation/deviance.js";
import { countCertain } from "../estimation/likelihood.js";
import { bestMaximum, rougherMaximum } from "../estimation/second-maximum.js";
import type { Learned } from "../model/learned.js";
import type { AdditiveSettings } from "../settings.js";
import { basisUses } from "./basis-use.js";
import { growBases, type SizedFit } from "./grow-bases.js";
import { type Setup, setUp } from "./problem.js";
import { summarise } from "./summary.js";

export function fitAdditive(
  settings: AdditiveSettings,
  data: DataSet,
  context: FitContext,
): { learned: Learned; warnings: Warning[] } {
  return growBases((sizes) => fitOnce(settings, setUp(settings, data, context, sizes), context));
}

function fitOnce(settings: AdditiveSettings, setup: Setup, context: FitContext): SizedFit {
  const { layout, terms, placement, categories, family, observations } = setup;
  const { tolerance, maxIterations } = settings;
  const search = { ...setup.start, tolerance, maxIterations, progress: context.progress };
  const found = bestMaximum(setup, search);
  // A further climb is cheap only where the response is a number.
  const optimum = layout.response.size === 1 ? rougherMaximum(setup, search, found) : found;
  const { mode, penalty } = optimum;
  const hessian = cloneArrow(mode.gram, mode.gramScale);
  addDiagonal(hessian, penalty);
  // The triangles differ by rounding, and only the upper one is saved.
  mirrorUpper(hessian.dense);
  const { summaries, shares } = summarise(setup, optimum);
  const learned = {
    layout,
    terms,
    categories,
    parameters: optimum.parameters,
    coefficients: mode.coefficients,
    hessian,
    levelPrecisions: placement.random.map(({ term, start }) =>
      penalty.slice(start, start + term.axis.basis.size),
    ),
    summaries,
    points: observations.y.length,
    certainPoints: family.linkName === "identity" ? 0 : countCertain(observations, mode.derivatives),
    logMarginalLikelihood: optimum.value,
    devianceExplained: devianceExplained(family, optimum.density, observations, mode.likelihood),
    converged: optimum.converged,
    iterations: optimum.iterations,
  };
  return { learned, uses: basisUses(setup, shares) };
}
