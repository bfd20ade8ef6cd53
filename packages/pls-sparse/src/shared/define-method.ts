import {
  type DataSet,
  defineEstimator,
  type FitContext,
  type LinearFitted,
  type Method,
  type Plugin,
  SettingError,
  type TrainingSize,
} from "@foldwise/core";
import { trainingRows, withPlace } from "@foldwise/core/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { sumRows } from "@foldwise/moments/toolkit";
import { gridEdgeWarning } from "@foldwise/validate/toolkit";
import type { ComponentSettings } from "../types.js";
import { createFitted, restoreFitted, toLinearPath } from "./fitted.js";
import type { Path, Recipe } from "./recipe.js";
import { poseMoments, poseRows, type Training } from "./training.js";
import { scalingOf, tune } from "./tune.js";
import { convergenceWarnings } from "./warnings.js";

/** `F` must be what the recipe's `basis`, `selects` and `details` make of the fit. */
export function defineMethod<S extends ComponentSettings, F extends LinearFitted>(
  recipe: Recipe<S>,
): Plugin<S, Method<F>> {
  const { name, summary, settings: specs, check, pathLabels, tuned } = recipe;
  /** Undefined if it is to be tuned; 0 for a method without such a setting. */
  const givenValue = (settings: S): number | undefined =>
    tuned ? (settings[tuned.setting] as number | undefined) : 0;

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

  function fit(settings: S, data: DataSet, context: FitContext): F {
    const { backend, maxComponents: count } = context;
    const rows = trainingRows(data);
    const training =
      recipe.prefersRows || rows.length < data.x.columns
        ? poseRows(data, scalingOf(settings), backend)
        : poseMoments(momentsFromSums(sumRows(data, rows, backend), scalingOf(settings)), backend);
    const value = givenValue(settings);
    const countIsOpen = settings.components === undefined && count > 1;
    if (value === undefined) {
      const solve = recipe.prepare(training, settings);
      const { values, components } = tune(recipe, settings, data, context, tuned?.candidates ?? []);
      return {
        ...finish(training, solve({ count, values, rough: false }), context),
        ...(countIsOpen && { components }),
      };
    }
    const fitted = fitGiven(settings, training, context);
    if (!countIsOpen || !context.final) return fitted;
    const { components } = tune(recipe, settings, data, context, [value]);
    const labels = components === count ? recipe.pathLabels?.(settings, count) : undefined;
    const edge = labels
      ? [gridEdgeWarning("penalty", labels.labels[count - 1], "smallest", "penalties")]
      : [];
    return { ...fitted, components, warnings: [...(fitted.warnings ?? []), ...edge] };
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
    fit: (settings, data, context) => withPlace(name, () => fit(settings, data, context)),
    fitsFromMoments: (settings) => givenValue(settings) !== undefined,
    fitMoments: (settings, moments, context) =>
      withPlace(name, () => fitGiven(settings, poseMoments(moments, context.backend), context)),
    restore: (_settings, saved, context) => restoreFitted(recipe, saved, context) as F,
  });
}
