import {
  type DataSet,
  defineEstimator,
  type FitContext,
  type LinearFitted,
  type Method,
  type Piecewise,
  type Plugin,
  type Scaling,
  SettingError,
  type TrainingSize,
} from "@foldwise/core";
import {
  linearFitted,
  piecewiseFit,
  trainingRows,
  withPlace,
  withPlaceInPieces,
} from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { momentsFromSums } from "@foldwise/moments";
import { sumRows } from "@foldwise/moments/toolkit";
import { innerFolds, innerLength, tune } from "@foldwise/validate/toolkit";
import { poseMoments, poseRows, type Training } from "../algebra/training-set.js";
import type { ComponentSettings } from "../types.js";
import { createFitted, restoreFitted, toLinearPath } from "./fitted.js";
import type { Path, Recipe } from "./recipe.js";
import { convergenceWarnings } from "./warnings.js";

const scalingOf = ({ scale }: ComponentSettings): Scaling => ({ center: "xy", scale });

/** `F` must be what the recipe's `basis`, `selects` and `details` make of the fit. */
export function defineMethod<S extends ComponentSettings, F extends LinearFitted>(
  recipe: Recipe<S>,
): Plugin<S, Method<F>> {
  const { name, summary, settings: specs, check, pathLabels, tuned } = recipe;
  /** Undefined if it is to be tuned; 0 for a method without such a setting. */
  const givenValue = (settings: S): number | undefined =>
    tuned ? (settings[tuned.name] as number | undefined) : 0;

  function maxComponents(settings: S, size: TrainingSize): number {
    const { most, rule } = recipe.limit(settings, size);
    const { components } = settings;
    if (components === undefined) return Math.min(recipe.usualCount, most);
    if (components <= most) return components;
    throw new SettingError(
      `${components} components were asked for, but at most ${most} can be fitted to ${size.description}, of ` +
        `${size.samples} rows and ${size.variables} variables: the limit is ${rule}. Lower components (--components).`,
    );
  }

  function finish(training: Training, { steps, warnings }: Path, context: FitContext): F {
    const extras = steps.map(({ basis, details }) => ({
      basis: recipe.basis && basis,
      details: details && Object.freeze(details),
    }));
    return {
      ...createFitted(recipe, toLinearPath(training, steps, context.maxComponents), extras, context.backend),
      warnings: [...warnings, ...convergenceWarnings(name, steps)],
    } as unknown as F;
  }

  function fitGiven(settings: S, training: Training, context: FitContext): F {
    const count = context.maxComponents;
    const values = Array(count).fill(givenValue(settings));
    return finish(training, recipe.prepare(training, settings)({ count, values, rough: false }), context);
  }

  function* fit(settings: S, data: DataSet, context: FitContext): Piecewise<F> {
    const { backend, maxComponents: count } = context;
    const rows = trainingRows(data);
    const scaling = scalingOf(settings);
    const training =
      recipe.prefersRows || rows.length < data.x.columns
        ? poseRows(data, scaling, backend)
        : poseMoments(momentsFromSums(sumRows(data, rows, backend), scaling), backend);
    const value = givenValue(settings);
    const countIsOpen = settings.components === undefined && count > 1;
    if (value !== undefined && !(countIsOpen && context.final)) return fitGiven(settings, training, context);

    const solve = recipe.prepare(training, settings);
    const folds = innerFolds(data, settings, backend);
    const limit = (size: TrainingSize): number => Math.max(1, recipe.limit(settings, size).most);
    const { winners, position, warnings } = yield* tune({
      folds,
      grids: tuned && value === undefined ? [tuned] : [],
      path: recipe.path?.(settings) ?? innerLength({ maxComponents: limit }, data, folds, context),
      predict({ fold, choices, path: { length }, pulse }) {
        const inner =
          folds.smallestTraining < data.x.columns
            ? poseRows(fold.training(), scaling, backend)
            : poseMoments(fold.moments(scaling), backend);
        const solveInner = recipe.prepare(inner, settings);
        // From the richest on, since a fit may start from the last one's, and a variable once dropped seldom returns.
        const paths = [...choices].reverse().map((choice) => {
          pulse();
          const values = Array(length).fill(value ?? choice[tuned?.name as string]);
          const { steps } = solveInner({ count: length, values, rough: true });
          const path = zeros(fold.heldOutRows.length, length * data.y.columns);
          linearFitted(toLinearPath(inner, steps, length), backend).predictPath(fold.heldOutX(), path);
          return path;
        });
        return paths.reverse();
      },
    });
    // Counts that the inner folds cannot reach take the last one's value.
    const values = Array.from(
      { length: count },
      (_, a) => value ?? winners[Math.min(a, winners.length - 1)][tuned?.name as string],
    );
    const path = solve({ count, values, rough: false });
    const fitted = finish(training, { ...path, warnings: [...path.warnings, ...warnings] }, context);
    return countIsOpen ? { ...fitted, components: position } : fitted;
  }

  return defineEstimator<S, F>({
    name,
    summary,
    settings: specs,
    check,
    pathLabels,
    module: import.meta.url,
    maxComponents,
    scaling: scalingOf,
    ...piecewiseFit((settings: S, data, context) => withPlaceInPieces(name, fit(settings, data, context))),
    fitsFromMoments: (settings) => givenValue(settings) !== undefined,
    fitMoments: (settings, moments, context) =>
      withPlace(name, () => fitGiven(settings, poseMoments(moments, context.backend), context)),
    restore: (_settings, saved, context) => restoreFitted(recipe, saved, context) as F,
  });
}
