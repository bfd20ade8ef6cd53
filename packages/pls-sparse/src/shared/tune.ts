import type { DataSet, FitContext, Matrix, Scaling } from "@foldwise/core";
import { linearFitted, withPlace } from "@foldwise/core/toolkit";
import { createScratch } from "@foldwise/linalg/toolkit";
import { createTuner } from "@foldwise/validate/toolkit";
import type { CommonSettings } from "../types.js";
import { toLinearPath } from "./fitted.js";
import type { Recipe } from "./recipe.js";
import { poseMoments, poseRows } from "./training.js";

const predictions = createScratch();

export const scalingOf = ({ scale }: CommonSettings): Scaling => ({ center: "xy", scale });

export interface Tuning {
  /** The best candidate for each count. Counts that the inner folds cannot reach take the last one's. */
  readonly values: number[];
  readonly components: number;
}

/** By inner folds, each posed and prepared once for all candidates. */
export function tune<S extends CommonSettings>(
  recipe: Recipe<S>,
  settings: S,
  data: DataSet,
  { maxComponents, backend, progress }: FitContext,
  candidates: readonly number[],
): Tuning {
  const advice =
    recipe.tuned && candidates.length > 1
      ? recipe.tuned.setting
      : recipe.pathLabels
        ? "one penalty"
        : "components";
  return withPlace(`while tuning (give ${advice} to skip this)`, () => {
    const tuner = createTuner(data, { folds: settings.innerFolds, seed: settings.seed, backend, progress });
    const [samples, variables, responses] = [tuner.smallestTraining, data.x.columns, data.y.columns];
    const { most } = recipe.limit(settings, {
      samples,
      variables,
      responses,
      description: "the smallest inner training set",
    });
    const count = Math.max(1, Math.min(maxComponents, most));
    const scaling = scalingOf(settings);

    const { errors, components } = tuner.choose(count, function* (fold): Iterable<Matrix> {
      const training =
        samples < variables
          ? poseRows(fold.training(), scaling, backend)
          : poseMoments(fold.moments(scaling), backend);
      const solve = recipe.prepare(training, settings);
      for (const candidate of candidates) {
        const { steps } = solve({ count, values: Array(count).fill(candidate), rough: true });
        const path = predictions(fold.heldOutRows.length, count * responses);
        linearFitted(toLinearPath(training, steps, count), backend).predictPath(fold.heldOutX(), path);
        yield path;
      }
    });
    const values = Array.from({ length: maxComponents }, (_, index) => {
      const column = errors.map((path) => path[Math.min(index + 1, count)]);
      // Errors that differ by rounding alone are a tie.
      const least = Math.min(...column) * (1 + 1e-9);
      return candidates[
        Math.max(
          0,
          column.findIndex((error) => error <= least),
        )
      ];
    });
    return { values, components };
  });
}
