// One fit: the inner products once, the kernel once for each width, and then the model of the best.
import type { DataSet, FitContext } from "@foldwise/core";
import { selectRows, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { type DualFold, type DualProblem, runFolds } from "./dual/batch.js";
import { runWarnings } from "./dual/dual-pls.js";
import { createFitted, type KernelFitted, type KernelParts, modelOf } from "./fitted.js";
import { type Criterion, leastScore, select, selectionWarnings } from "./freedom/criteria.js";
import { kernelSpectrum } from "./freedom/spectrum.js";
import { defaultWidths, learnInputs, mapRows } from "./kernels/inputs.js";
import { checkedNorm } from "./kernels/size.js";
import { drawLandmarks, landmarksWithout } from "./landmarks.js";
import { componentLimit, type Recipe } from "./recipe.js";
import { ridgeSystem, solveRidge } from "./solvers/ridge.js";
import type { Solution } from "./solvers/solver.js";
import { tuneTogether } from "./tune.js";

interface Task {
  readonly recipe: Recipe;
  readonly data: DataSet;
  readonly context: FitContext;
  readonly widths: readonly number[];
  /** Its kernel replaces that of the last call. */
  problemAt(sigma: number): DualProblem;
  foldOf(heldOut: Int32Array): DualFold;
}

type Outcome = Solution &
  Pick<KernelParts, "penalty" | "selection" | "search" | "components"> & { sigma: number };

const NO_ROWS = new Int32Array(0);

export function fitKernel(recipe: Recipe, data: DataSet, context: FitContext): KernelFitted {
  const { settings, kernel, direct, criterion } = recipe;
  const { x, y, weights } = data;
  const { backend } = context;
  const size = { samples: x.rows, variables: x.columns, responses: y.columns, description: "the data" };
  const limit = componentLimit(recipe, size);
  const inputs = learnInputs(data, kernel, settings.scale.includes("x"));
  const points = mapRows(inputs, x);
  const { landmarks = x.rows } = settings;
  const pool = landmarks < x.rows ? drawLandmarks(data, landmarks, settings.seed) : range(0, x.rows);
  const spectra = landmarks < x.rows ? selectRows(points, pool) : points;
  const widths = recipe.widths ?? defaultWidths(points, weights, settings.kernel === "polynomial");

  const store = zeros(points.rows, spectra.rows);
  const values = widths.length > 1 ? zeros(store.rows, store.columns) : store;
  const kernelAt = kernel.pair(points, spectra, store, backend);
  const shared = {
    y,
    weights,
    backend,
    scaleResponses: settings.scale.includes("y"),
    components: criterion ? limit : context.maxComponents,
  };
  let current: { sigma: number; problem: DualProblem } | undefined;
  const task: Task = {
    recipe,
    data,
    context,
    widths,
    problemAt(sigma) {
      if (current?.sigma === sigma) return current.problem;
      const kernelNorm = checkedNorm(kernelAt(sigma, values), kernel, sigma);
      current = { sigma, problem: { ...shared, kernel: values, kernelNorm } };
      return current.problem;
    },
    foldOf: (heldOut) => ({ heldOut, columns: direct ? landmarksWithout(pool, heldOut) : undefined }),
  };
  const { sigma, ...outcome } = criterion ? byCriterion(task, criterion) : byInnerFolds(task);
  return createFitted(
    { ...outcome, sigma: kernel.hasWidth ? sigma : null, kernel, inputs, spectra, responses: y.columns },
    backend,
  );
}

function solvePls(problem: DualProblem, fold: DualFold): Solution {
  const [run] = runFolds(problem, [fold]);
  return { ...run.expansion(), warnings: runWarnings(run) };
}

function byInnerFolds({ recipe, data, context, widths, problemAt, foldOf }: Task): Outcome {
  const { settings, solver, penalties } = recipe;
  const length = penalties?.length ?? context.maxComponents;
  const open = widths.length > 1 || (length > 1 && settings.components === undefined);
  const tuned = open
    ? tuneTogether(data, settings, context.backend, length, function* (heldOut) {
        const folds = heldOut.map(foldOf);
        for (const [index, sigma] of widths.entries()) {
          yield Array.from(solver.predictFolds(problemAt(sigma), folds), ({ predictions }) => predictions);
          context.progress?.({ stage: "kernel widths", done: index + 1, total: widths.length });
        }
      })
    : undefined;
  // A count that was given is the one that the model predicts with, so the width is chosen for it.
  const exact = settings.components !== undefined;
  const paths = tuned?.errors.map((errors) => Float64Array.from(errors.slice(1))) ?? [];
  const scores = Float64Array.from(paths, (path) => (exact ? path[length - 1] : Math.min(...path)));
  const best = exact && tuned ? scores.indexOf(Math.min(...scores)) : (tuned?.candidate ?? 0);
  const sigma = widths[best];
  const search = tuned ? { widths: Float64Array.from(widths), scores, path: paths[best] } : null;
  const [problem, whole] = [problemAt(sigma), foldOf(NO_ROWS)];
  const found = { sigma, search, selection: null };
  if (!penalties)
    return {
      ...found,
      ...solvePls(problem, whole),
      penalty: null,
      components: exact ? length : tuned?.components,
    };
  return {
    ...found,
    ...solveRidge(ridgeSystem(problem, whole), penalties.slice(0, tuned?.components)),
    warnings: [],
  };
}

function byCriterion({ data, context, widths, problemAt, foldOf }: Task, criterion: Criterion): Outcome {
  const selections = widths.map((sigma, done) => {
    context.progress?.({ stage: "kernel widths", done, total: widths.length });
    const { kernel, components } = problemAt(sigma);
    return select(criterion, kernelSpectrum(kernel, data.y, data.weights), data.y.rows, components);
  });
  const scores = selections.map(leastScore);
  // Of widths that tie, as when none has a score, the widest is the smoothest.
  const best = scores.lastIndexOf(Math.min(...scores));
  const selection = selections[best];
  const { components } = selection;
  const solution = solvePls({ ...problemAt(widths[best]), components }, foldOf(NO_ROWS));
  const scored = (_: number, w: number): boolean => Number.isFinite(scores[w]);
  return {
    ...modelOf(solution, components, 1),
    warnings: selectionWarnings(selection, solution.warnings),
    sigma: widths[best],
    penalty: null,
    selection,
    search: {
      widths: Float64Array.from(widths.filter(scored)),
      scores: Float64Array.from(scores.filter(scored)),
      path: new Float64Array(0),
    },
  };
}
