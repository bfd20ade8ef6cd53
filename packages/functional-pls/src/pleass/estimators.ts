// Regression on curves that were read a few times each, with error.
import {
  DataError,
  type DataSet,
  defineEstimator,
  type EstimatorDefinition,
  type FitContext,
  type Method,
  type Plugin,
  SettingError,
  type Warning,
} from "@foldwise/core";
import { runPieces, singleAxis } from "@foldwise/core/toolkit";
import { countComponents } from "@foldwise/functional/toolkit";
import { endingWarnings } from "@foldwise/pls/toolkit";
import { tune } from "@foldwise/validate/toolkit";
import { type ComponentFinder, eigenComponents, krylovComponents } from "./components.js";
import { createFitted } from "./fitted.js";
import { relativeGcv } from "./gcv.js";
import { momentsOf } from "./moments.js";
import { predictorOn } from "./predictor.js";
import { checkPleassSettings, type PleassSettings, SETTINGS } from "./settings.js";
import { readSolution, type Solution } from "./solution.js";
import type { PleassFitted } from "./types.js";

const MOST_COMPONENTS = 20;

const NO_SIGNAL: Warning = {
  code: "NO_SIGNAL",
  message:
    "By generalised cross-validation the mean predicts better than any number of components, so the slope and the intervals may be noise.",
};

interface Found {
  readonly solution: Solution;
  readonly axis: Float64Array;
  readonly warnings: Warning[];
}

/** Without a given count, the path stops growing where the eigenfunctions reach `varianceShare`. */
function findPath(
  settings: PleassSettings,
  data: DataSet,
  context: FitContext,
  find: ComponentFinder,
): Found {
  const { maxComponents, backend, progress } = context;
  const axis = singleAxis(context, data.x.columns);
  progress?.({ stage: "moments", done: 0, total: 1 });
  const { warnings: ofMoments, ...moments } = momentsOf(data, axis, settings, progress);
  progress?.({ stage: "moments", done: 1, total: 1 });
  const count =
    settings.components ??
    countComponents(moments.eigenvalues, { share: settings.varianceShare, components: maxComponents });
  const components = find(moments, count, backend);
  const ending = { reached: components.weights.rows, doubtful: 0 };
  const warnings = [...ofMoments, ...endingWarnings(ending, settings.components ?? 1, false)];
  return { solution: { ...moments, ...components }, axis, warnings };
}

const shared: Omit<EstimatorDefinition<PleassSettings, PleassFitted>, "name" | "summary" | "fit"> = {
  module: import.meta.url,
  settings: SETTINGS,
  check: checkPleassSettings,
  hasCoefficients: false,
  accepts: { gaps: true, anyAxis: true },
  maxComponents({ components, moments, gridSize }, { samples, description }) {
    const points = moments?.length ?? gridSize;
    if (components === undefined) {
      if (samples < 3)
        throw new DataError(
          `choosing the count needs 3 or more samples, but there are ${samples} in ${description}.`,
        );
      return Math.min(MOST_COMPONENTS, samples - 2, points);
    }
    if (components <= points) return components;
    throw new SettingError(
      `components must be at most ${points}, the points of the grid; received ${components}.`,
    );
  },
  restore: (_settings, saved, context) =>
    createFitted(readSolution(saved, context), singleAxis(context, context.variables), context),
};

/** Zhou and Lockhart (2020): PLS from smoothed moments, and predictions that are conditional on each sample's readings. */
export const pleass: Plugin<PleassSettings, Method<PleassFitted>> = defineEstimator({
  ...shared,
  name: "pleass",
  summary: "PLS for curves read a few times each, with noise; gives intervals",
  countsRows: () => true,
  choosesCount: () => true,
  fit(settings, data, context) {
    const { solution, axis, warnings } = findPath(settings, data, context, krylovComponents);
    const reached = solution.weights.rows;
    if (!context.final || settings.components !== undefined || reached === 0)
      return createFitted(solution, axis, context, warnings);
    const gcv = relativeGcv(predictorOn(axis, solution, context), data, solution.responseMeans, reached);
    // The mean alone does not compete: its interval would have no width.
    const components = runPieces(tune({ path: reached, criterion: () => gcv.subarray(1) })).position;
    if (gcv[0] < gcv[components]) warnings.push(NO_SIGNAL);
    return createFitted({ ...solution, gcv }, axis, { ...context, components }, warnings);
  },
});

/** Yao, Müller and Wang (2005): the same moments and predictions, with a slope made of the leading eigenfunctions. */
export const pace: Plugin<PleassSettings, Method<PleassFitted>> = defineEstimator({
  ...shared,
  name: "pace",
  summary: "Principal component regression for curves read a few times each, with noise; gives intervals",
  countsRows: () => true,
  fit(settings, data, context) {
    const { solution, axis, warnings } = findPath(settings, data, context, eigenComponents);
    const components = settings.components ?? Math.max(1, solution.weights.rows);
    return createFitted(solution, axis, { ...context, components }, warnings);
  },
});
