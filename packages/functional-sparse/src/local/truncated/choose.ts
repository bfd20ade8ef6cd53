// The choice among paths of spline fits, by BIC or by inner folds.
import type { DataSet, FitContext } from "@foldwise/core";
import type { Tuned } from "@foldwise/validate/toolkit";
import { createSearch, type Effort, pathFitted } from "../../shared/search.js";
import type { PenalizedSplineSettings } from "./settings.js";
import { leastBic, type SplineFit, type SplineProblem, splineProblem } from "./spline-problem.js";

/** A BIC becomes an error as exp(BIC/2n), which is the RMSE times a factor for the freedom spent. */
export function byBic(paths: readonly SplineFit[][], samples: number): Tuned {
  const [best, { length }] = [leastBic(paths.flat(), samples), paths[0]];
  const errorOf = ({ bic }: SplineFit): number => Math.exp(bic / (2 * samples));
  return {
    candidate: Math.floor(best / length),
    components: 1 + (best % length),
    errors: paths.map((path) => [Number.POSITIVE_INFINITY, ...path.map(errorOf)]),
  };
}

/** `pose` is called once for each fold, and gives the path of each candidate. */
export function byFolds(
  data: DataSet,
  settings: PenalizedSplineSettings,
  context: FitContext,
  size: { readonly candidates: number; readonly length: number },
  pose: (problem: SplineProblem) => (candidate: number, effort: Effort) => SplineFit[],
): Tuned {
  const search = createSearch(data, settings, context, (training) => {
    const problem = splineProblem(training, context, settings.basisSize);
    return { design: problem.design, pathOf: pose(problem) };
  });
  return search(size, ({ posed: { design, pathOf }, candidate, effort }) => {
    effort.onStep(0, size.length);
    return pathFitted(
      design,
      pathOf(candidate, effort).map(({ solution }) => solution),
    );
  });
}
