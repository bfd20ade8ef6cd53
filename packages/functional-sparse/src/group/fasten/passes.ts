// FASTEN's two passes on one training set.
import { SettingError } from "@foldwise/core";
import type { Design } from "../../design/design.js";
import type { Effort } from "../../path/fold-paths.js";
import type { Solution } from "../../path/solution.js";
import { createPathSolver, walkPath } from "../../solver/path-solver.js";
import { keptNorms, restrict, unrestrict } from "../../solver/restrict.js";
import type { Passes } from "../two-passes.js";
import { keptSets } from "./criterion.js";
import { dualNewton } from "./dual-newton.js";
import { type FastenSettings, planOf } from "./settings.js";

export interface Scored extends Solution {
  /** Its generalised cross-validation. */
  readonly score: number;
  /** The lasso penalty that gave it. */
  readonly lasso: number;
}

export interface ScoredPasses extends Passes {
  first(length: number, effort: Effort): Scored[];
  second(pilot: Solution, effort: Effort): Scored[];
}

function deviationOf(values: Float64Array): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

export function fastenPasses(design: Design, settings: FastenSettings): ScoredPasses {
  const { lassoShare, adaptive, criterion } = settings;
  const { first: firstGrid, second: secondGrid } = planOf(settings);
  const ridgeOf = (lasso: number): number => (lasso * (1 - lassoShare)) / lassoShare;

  /** Each set is refitted by least squares. The path ends before a set that leaves no freedom for that, or for gcv. */
  function first(length: number, effort: Effort): Scored[] {
    // A set so large could never be refitted, and its Gram matrix would grow with the square of the predictors.
    const mostFeatures = 2 * design.training.samples;
    const options = { ...settings, ...effort, solver: dualNewton, mostFeatures };
    const solver = createPathSolver(design, { lassoShare }, options);
    const setOf = keptSets(design);
    const path: Scored[] = [];
    for (const solution of walkPath(solver, firstGrid.values.slice(0, length), options)) {
      if (solution.values.rows >= design.training.samples) break;
      const lasso = firstGrid.values[path.length] * solver.largest;
      const set = setOf(solution);
      const score = set.gcv(set.refit(), ridgeOf(lasso));
      if (criterion === "gcv" && !Number.isFinite(score) && path.length > 0) break;
      path.push({ ...solution, values: set.refit(), score, lasso });
    }
    if (path.length > 0) return path;
    throw new SettingError(
      `at ${firstGrid.name} ${firstGrid.values[0]} the predictors kept have as many scores as there are rows, ${design.training.samples}, so they cannot be refitted. Start from a larger one.`,
    );
  }

  function second(given: Solution, effort: Effort): Scored[] {
    const pilot = given as Scored;
    const norms = keptNorms(pilot, design.offsets);
    const spread = adaptive === "soft" ? deviationOf(norms) : 1;
    if (pilot.groups.length < 2 || !(spread > 0)) return [pilot];
    const weights = norms.map((norm) => spread / Math.max(norm, Number.EPSILON));
    const options = { ...settings, ...effort, solver: dualNewton, maxSelected: undefined };
    const solver = createPathSolver(restrict(design, pilot.groups), { lassoShare, weights }, options);
    const shares = adaptive === "soft" ? [pilot.lasso / solver.largest] : (secondGrid?.values ?? []);
    const setOf = keptSets(design, (group) => weights[pilot.groups.indexOf(group)]);
    return Array.from(walkPath(solver, shares, options), (restricted, position) => {
      const [solution, lasso] = [unrestrict(restricted, pilot.groups), shares[position] * solver.largest];
      return { ...solution, lasso, score: setOf(solution).gcv(solution.values, ridgeOf(lasso)) };
    });
  }

  return { design, first, second };
}
