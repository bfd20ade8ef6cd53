import type {
  DataSet,
  EstimatorDefinition,
  FitContext,
  Fitted,
  Method,
  Piecewise,
  Plugin,
} from "@foldwise/core";
import { defineEstimator } from "@foldwise/core";
import { piecewiseFit, runPieces, withPlaceInPieces } from "@foldwise/core/toolkit";
import type { Grid } from "@foldwise/validate/toolkit";
import { poseMoments, poseRows, type Training } from "../design/training-set.js";
import { penaltyLabels } from "./grids.js";

/** A method whose models lie along one grid, and which has one fit for rows and for moments. */
export interface PathMethod<S, F extends Fitted> extends Omit<EstimatorDefinition<S, F>, "fit"> {
  path(settings: S): Grid;
  /** `data` is given only with rows, and is needed to tune by inner folds. */
  fit(settings: S, training: Training, context: FitContext, data?: DataSet): Piecewise<F>;
}

export function definePathMethod<S, F extends Fitted>(method: PathMethod<S, F>): Plugin<S, Method<F>> {
  const fit: typeof method.fit = (...given) => withPlaceInPieces(method.name, method.fit(...given));
  return defineEstimator<S, F>({
    module: import.meta.url,
    maxComponents: (settings) => method.path(settings).values.length,
    pathLabels(settings) {
      const { name, values } = method.path(settings);
      return penaltyLabels(values, name === "roughness" ? "Roughness" : "Penalty");
    },
    ...method,
    ...piecewiseFit<S, F>((settings, data, context) =>
      fit(settings, poseRows(data, context.backend), context, data),
    ),
    fitMoments: (settings, moments, context) =>
      runPieces(fit(settings, poseMoments(moments, context.backend), context), context.progress),
  });
}
