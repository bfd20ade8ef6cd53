// An inner fold's predictions at every penalty and count. The fold is prepared once, for all the penalties.
import type { ColumnMoments, DataSet, FitContext } from "@foldwise/core";
import { linearFitted, trainingRows } from "@foldwise/core/toolkit";
import { gram, type Matrix } from "@foldwise/linalg";
import { createScratch } from "@foldwise/linalg/toolkit";
import { scalingOf } from "@foldwise/moments/toolkit";
import { fromMoments, fromRows, type PosedProblem } from "@foldwise/pls/toolkit";
import { dualPls } from "@foldwise/pls-kernel/toolkit";
import type { FoldTask, InnerFold } from "@foldwise/validate/toolkit";
import { momentsOf, predictDual, smoothRows } from "./dual.js";
import { solvePrimal } from "./primal.js";
import type { PenalizedPlsSettings } from "./settings.js";
import type { Smoother } from "./smoother.js";
import { linearPathOf, scoreDirections } from "./solution.js";

interface Search extends Pick<FitContext, "maxComponents" | "backend"> {
  readonly data: DataSet;
  readonly settings: PenalizedPlsSettings;
  smootherAt(penalty: number): Smoother;
}

type Paths = (task: FoldTask) => Iterable<Matrix>;

const [slopes, paths] = [createScratch(), createScratch()];

export function primalPaths(search: Search, way: "rows" | "moments"): Paths {
  const { settings, smootherAt, backend } = search;
  const { center, scale } = settings;
  return function* ({ fold, choices }) {
    const problem =
      way === "moments"
        ? fromMoments(fold.moments({ center, scale }))
        : fromRows(fold.training(), settings, backend);
    for (const { penalty } of choices) yield primalPath(search, fold, problem, smootherAt(penalty));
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
export function dualPaths(search: Search): Paths {
  const { data, settings, smootherAt, maxComponents, backend } = search;
  const scaleResponses = scalingOf(settings, "y").scale;
  const isShared = !scalingOf(settings, "x").scale;
  const shared = new Map<number, Matrix>();
  return function* ({ fold, choices }) {
    // Those of an earlier part of the grid are not needed again.
    if (!shared.has(choices[0].penalty)) shared.clear();
    let x: ColumnMoments | undefined;
    const weights = data.weights?.slice() ?? new Float64Array(data.x.rows).fill(1);
    for (const row of fold.heldOutRows) weights[row] = 0;
    let problem: PosedProblem | undefined;
    for (const { penalty } of choices) {
      let kernel = shared.get(penalty);
      if (!kernel) {
        x ??= momentsOf(data, "x", isShared ? trainingRows(data) : fold.trainingRows, settings);
        kernel = gram(smoothRows(data.x, x, smootherAt(penalty)), { ofRows: true, backend });
        if (isShared) shared.set(penalty, kernel);
      }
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
        yield primalPath(search, fold, problem, smootherAt(penalty));
      } else yield predictDual(path, kernel, fold.heldOutRows, backend);
    }
  };
}
