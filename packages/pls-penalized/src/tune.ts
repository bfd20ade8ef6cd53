// The penalty and the component count, chosen together. Each inner fold is prepared once, for all the penalties.
import type { DataSet, FitContext } from "@foldwise/core";
import { linearFitted, trainingRows } from "@foldwise/core/toolkit";
import { gram, type Matrix } from "@foldwise/linalg";
import { createScratch } from "@foldwise/linalg/toolkit";
import { scalingOf } from "@foldwise/moments/toolkit";
import { fromMoments, fromRows, type PosedProblem } from "@foldwise/pls/toolkit";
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
  { maxComponents: wanted, backend, progress }: FitContext,
): PenaltyChoice & { readonly components: number } {
  const tuner = createTuner(data, { folds: settings.innerFolds, seed: settings.seed, backend, progress });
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
  if (settings.components === undefined) {
    const least = Float64Array.from(errors, (path) => Math.min(...path.slice(1)));
    return { penalty: penalties[candidate], components, tuning: { penalties, errors: least } };
  }
  // A count that was given is the one the model uses, so the penalty is chosen for it.
  const atCount = Float64Array.from(errors, (path) => path[maxComponents]);
  return {
    penalty: penalties[atCount.indexOf(Math.min(...atCount))],
    components: wanted,
    tuning: { penalties, errors: atCount },
  };
}

function primalPaths(search: Search, way: "rows" | "moments"): Paths {
  const { settings, smoothers, backend } = search;
  const { center, scale } = settings;
  return function* (fold) {
    const problem =
      way === "moments"
        ? fromMoments(fold.moments({ center, scale }))
        : fromRows(fold.training(), settings, backend);
    for (const smoother of smoothers) yield primalPath(search, fold, problem, smoother);
  };
}

function primalPath(search: Search, fold: InnerFold, problem: PosedProblem, smoother: Smoother): Matrix {
  const { data, settings, maxComponents, backend } = search;
  const solution = solvePrimal(problem, smoother, maxComponents, backend);
  const directions = scoreDirections(solution, settings.scale.includes("x"));
  const path = paths(fold.heldOutRows.length, maxComponents * data.y.columns);
  const linear = linearFitted(linearPathOf(solution, directions, maxComponents, slopes), backend);
  linear.predictPath(fold.heldOutX(), path);
  return path;
}

/** A kernel covers all rows, and a fold's held-out ones get weight 0. Unless X is scaled, it serves every fold. */
function dualPaths(search: Search): Paths {
  const { data, settings, smoothers, maxComponents, backend } = search;
  function kernelsFor(rows: Int32Array): Matrix[] {
    const x = momentsOf(data, "x", rows, settings);
    return smoothers.map((smoother) => gram(smoothRows(data.x, x, smoother), { ofRows: true, backend }));
  }
  const shared = scalingOf(settings, "x").scale ? null : kernelsFor(trainingRows(data));
  const scaleResponses = scalingOf(settings, "y").scale;
  return function* (fold) {
    const weights = data.weights?.slice() ?? new Float64Array(data.x.rows).fill(1);
    for (const row of fold.heldOutRows) weights[row] = 0;
    let problem: PosedProblem | undefined;
    for (const [i, kernel] of (shared ?? kernelsFor(fold.trainingRows)).entries()) {
      const path = dualPls({
        kernel,
        y: data.y,
        weights,
        scaleResponses,
        components: maxComponents,
        backend,
      });
      if (settings.form === "auto" && path.warnings.some(({ code }) => code === "NEAR_ROUNDING")) {
        problem ??= fromRows(fold.training(), settings, backend);
        yield primalPath(search, fold, problem, smoothers[i]);
      } else yield predictDual(path, kernel, fold.heldOutRows, backend);
    }
  };
}
