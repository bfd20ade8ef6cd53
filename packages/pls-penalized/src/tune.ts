// The penalty and the component count, chosen together. Each inner fold is prepared once, for all the penalties.
import type { DataSet, FitContext } from "@foldwise/core";
import { linearFitted, trainingRows } from "@foldwise/core/toolkit";
import { gram, type Matrix } from "@foldwise/linalg";
import { createScratch } from "@foldwise/linalg/toolkit";
import { scalingOf } from "@foldwise/moments/toolkit";
import { fromMoments, fromRows } from "@foldwise/pls/toolkit";
import { dualPls } from "@foldwise/pls-kernel/toolkit";
import { createTuner, type InnerFold } from "@foldwise/validate/toolkit";
import type { PenaltyChoice } from "./choice.js";
import { cheapestWay } from "./costs.js";
import { momentsOf, predictDual, smoothRows } from "./dual.js";
import { solvePrimal } from "./primal.js";
import { candidatesOf, type PenalizedPlsSettings } from "./settings.js";
import { createSmoother, type Roughness, type Smoother } from "./smoother.js";
import { linearPathOf, scoreDirections } from "./solution.js";

interface Search extends Pick<FitContext, "maxComponents" | "backend"> {
  readonly data: DataSet;
  readonly settings: PenalizedPlsSettings;
  readonly smoothers: readonly Smoother[];
}

type Paths = (fold: InnerFold) => Iterable<Matrix>;

const [slopes, paths] = [createScratch(), createScratch()];

export function tune(
  data: DataSet,
  settings: PenalizedPlsSettings,
  roughness: Roughness,
  { maxComponents: wanted, backend }: FitContext,
): PenaltyChoice & { readonly components: number } {
  const tuner = createTuner(data, { folds: settings.innerFolds, seed: settings.seed, backend });
  const maxComponents = Math.min(wanted, tuner.smallestTraining - (settings.center.includes("x") ? 1 : 0));
  const penalties = candidatesOf(settings);
  const folds = Math.min(settings.innerFolds, data.x.rows);
  const way = cheapestWay(data, settings, {
    components: maxComponents,
    folds,
    penalties: penalties.length,
    backend,
  });
  const smoothers = Array.from(penalties, (penalty) => createSmoother(roughness, penalty));
  const search = { data, settings, smoothers, maxComponents, backend };
  const { candidate, components, errors } = tuner.choose(
    maxComponents,
    way === "kernel" ? dualPaths(search) : primalPaths(search, way),
  );
  const least = Float64Array.from(errors, (path) => Math.min(...path.slice(1)));
  return { penalty: penalties[candidate], components, tuning: { penalties, errors: least } };
}

function primalPaths(
  { data, settings, smoothers, maxComponents, backend }: Search,
  way: "rows" | "moments",
): Paths {
  const { center, scale } = settings;
  return function* (fold) {
    const problem =
      way === "moments"
        ? fromMoments(fold.moments({ center, scale }))
        : fromRows(fold.training(), settings, backend);
    for (const smoother of smoothers) {
      const solution = solvePrimal(problem, smoother, maxComponents, backend);
      const directions = scoreDirections(solution, scale.includes("x"));
      const path = paths(fold.heldOutRows.length, maxComponents * data.y.columns);
      linearFitted(linearPathOf(solution, directions, maxComponents, slopes), backend).predictPath(
        fold.heldOutX(),
        path,
      );
      yield path;
    }
  };
}

/** A kernel covers all rows, and a fold's held-out ones get weight 0. Unless X is scaled, it serves every fold. */
function dualPaths({ data, settings, smoothers, maxComponents, backend }: Search): Paths {
  function kernelsFor(rows: Int32Array): Matrix[] {
    const x = momentsOf(data, "x", rows, settings);
    return smoothers.map((smoother) => gram(smoothRows(data.x, x, smoother), { ofRows: true, backend }));
  }
  const shared = scalingOf(settings, "x").scale ? null : kernelsFor(trainingRows(data));
  const scaleResponses = scalingOf(settings, "y").scale;
  return function* (fold) {
    const weights = data.weights?.slice() ?? new Float64Array(data.x.rows).fill(1);
    for (const row of fold.heldOutRows) weights[row] = 0;
    for (const kernel of shared ?? kernelsFor(fold.trainingRows)) {
      const path = dualPls({
        kernel,
        y: data.y,
        weights,
        scaleResponses,
        components: maxComponents,
        backend,
      });
      yield predictDual(path, kernel, fold.heldOutRows, backend);
    }
  };
}
