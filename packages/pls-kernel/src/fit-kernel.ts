// One fit: the inner products once, the kernel once for each width, and then the model of the best.
import type { DataSet, FitContext, Piecewise } from "@foldwise/core";
import { selectRows, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { type Grid, innerFolds, type TuningResult, tune } from "@foldwise/validate/toolkit";
import { type DualFold, type DualProblem, runFolds } from "./dual/batch.js";
import { runWarnings } from "./dual/dual-pls.js";
import { createFitted, type KernelFitted, modelOf } from "./fitted.js";
import { type Criterion, leastScore, select, selectionWarnings } from "./freedom/criteria.js";
import { kernelSpectrum } from "./freedom/spectrum.js";
import type { KernelParts, Search } from "./kernel-parts.js";
import { defaultWidths, learnInputs, mapRows } from "./kernels/inputs.js";
import { checkedNorm } from "./kernels/size.js";
import { drawPool, landmarksIn } from "./landmarks.js";
import { componentLimit, type Recipe } from "./recipe.js";
import { PENALTY_SHARES, ridgeSystem, solveRidge } from "./solvers/ridge.js";
import type { Solution } from "./solvers/solver.js";

interface Task {
  readonly recipe: Recipe;
  readonly data: DataSet;
  readonly context: FitContext;
  readonly widths: Grid;
  /** Its kernel replaces that of the last call. */
  problemAt(sigma: number): DualProblem;
  foldOf(heldOut: Int32Array): DualFold;
}

type Outcome = Solution &
  Pick<KernelParts, "penalty" | "selection" | "search" | "components"> & { sigma: number };

const NO_ROWS = new Int32Array(0);

export function* fitKernel(recipe: Recipe, data: DataSet, context: FitContext): Piecewise<KernelFitted> {
  const { settings, kernel, direct, criterion } = recipe;
  const { x, y, weights } = data;
  const { backend } = context;
  const size = { samples: x.rows, variables: x.columns, responses: y.columns, description: "the data" };
  const limit = componentLimit(recipe, size);
  const inputs = learnInputs(data, kernel, settings.scale.includes("x"));
  const points = mapRows(inputs, x);
  const { landmarks = 0, seed } = settings;
  const pool = landmarks > 0 && drawPool(data, seed);
  const chosen = pool ? landmarksIn(pool, landmarks).map((at) => pool.rows[at]) : range(0, x.rows);
  const spectra = pool ? selectRows(points, chosen) : points;
  const aboutOrigin = settings.kernel === "polynomial";
  const tried = recipe.widths ? { values: recipe.widths } : defaultWidths(points, weights, aboutOrigin);
  const widths = { ...tried, name: "sigma", label: "width", list: "sigmas" };

  const store = zeros(points.rows, spectra.rows);
  const values = widths.values.length > 1 ? zeros(store.rows, store.columns) : store;
  const kernelAt = kernel.pair(points, spectra, store, backend);
  const components = criterion ? limit : context.maxComponents;
  const shared = { y, weights, backend, components, scaleResponses: settings.scale.includes("y") };
  let current: { sigma: number; problem: DualProblem } | undefined;
  function problemAt(sigma: number): DualProblem {
    if (current?.sigma === sigma) return current.problem;
    const kernelNorm = checkedNorm(kernelAt(sigma, values), kernel, sigma);
    current = { sigma, problem: { ...shared, kernel: values, kernelNorm } };
    return current.problem;
  }
  function foldOf(heldOut: Int32Array): DualFold {
    if (!direct) return { heldOut };
    const excluded = new Set(heldOut);
    return { heldOut, columns: range(0, chosen.length).filter((at) => !excluded.has(chosen[at])) };
  }
  const task = { recipe, data, context, widths, problemAt, foldOf };
  const { sigma, ...outcome } = yield* criterion ? byCriterion(task, criterion) : byInnerFolds(task);
  const parts = {
    ...outcome,
    kernel,
    inputs,
    spectra,
    responses: y.columns,
    keepsAllRows: !pool && !recipe.criterion,
  };
  return createFitted({ ...parts, sigma: kernel.hasWidth ? sigma : null }, backend);
}

function solvePls(problem: DualProblem, fold: DualFold): Solution {
  const [run] = runFolds(problem, [fold]);
  return { ...run.expansion(), warnings: runWarnings(run) };
}

function* byInnerFolds({ recipe, data, context, widths, problemAt, foldOf }: Task): Piecewise<Outcome> {
  const { settings, solver, penalties } = recipe;
  const length = penalties?.length ?? context.maxComponents;
  const pathIsOpen = length > 1 && (penalties || (context.final && settings.components === undefined));
  const tuned =
    widths.values.length > 1 || pathIsOpen
      ? yield* tune({
          folds: innerFolds(data, settings, context.backend),
          grids: [widths],
          path: penalties && pathIsOpen ? PENALTY_SHARES : length,
          at: settings.components,
          *predictFolds({ choice, heldOut }) {
            for (const fold of solver.predictFolds(problemAt(choice.sigma), heldOut.map(foldOf)))
              yield fold.predictions;
          },
        })
      : undefined;
  const sigma = tuned?.choice.sigma ?? widths.values[0];
  const [problem, whole] = [problemAt(sigma), foldOf(NO_ROWS)];
  const solution = penalties
    ? { ...solveRidge(ridgeSystem(problem, whole), penalties.slice(0, tuned?.position)), warnings: [] }
    : { ...solvePls(problem, whole), penalty: null, components: settings.components ?? tuned?.position };
  if (!tuned) return { ...solution, sigma, selection: null, search: null };
  const warnings = [...solution.warnings, ...tuned.warnings];
  return { ...solution, warnings, sigma, selection: null, search: searchOf(tuned.profiles, tuned.scores) };
}

function* byCriterion({ data, widths, problemAt, foldOf }: Task, criterion: Criterion): Piecewise<Outcome> {
  const { choice, notes, profiles, warnings } = yield* tune({
    // AIC and BIC reward a kernel so narrow that it interpolates.
    grids: [{ ...widths, richer: [] }],
    criterion({ choice }) {
      const { kernel, components } = problemAt(choice.sigma);
      const note = select(criterion, kernelSpectrum(kernel, data.y, data.weights), data.y.rows, components);
      return { values: [leastScore(note)], note };
    },
  });
  const [selection] = notes;
  const { components } = selection;
  const solution = solvePls({ ...problemAt(choice.sigma), components }, foldOf(NO_ROWS));
  return {
    ...modelOf(solution, components, 1),
    warnings: [...selectionWarnings(selection, solution.warnings), ...warnings],
    sigma: choice.sigma,
    penalty: null,
    selection,
    search: searchOf(profiles, []),
  };
}

function searchOf(profiles: TuningResult["profiles"], path: readonly number[]): Search {
  const { values, scores } = profiles.sigma;
  const rising = (list: readonly number[]): Float64Array =>
    Float64Array.from(list.filter((_, w) => Number.isFinite(scores[w]))).reverse();
  return { widths: rising(values), scores: rising(scores), path: Float64Array.from(path) };
}
