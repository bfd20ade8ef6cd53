// A warm-started path. The strong rule guesses which groups matter, and the optimality conditions of all groups decide.
import { zeros } from "@foldwise/linalg";
import type { Products } from "../design/design.js";
import { keptGroups, type Solution } from "../path/solution.js";
import { blockDescent } from "./block-descent.js";
import { ROUNDING } from "./block-minimum.js";
import { groupViolation } from "./optimality.js";
import type { Improve, Level, Penalty } from "./penalty.js";
import { groupNorm } from "./proximal.js";
import { WorkingSet } from "./working-set.js";

export interface SolveOptions {
  /** As a share of the largest gradient at zero, unless `gradientUnit` is given. */
  readonly tolerance: number;
  readonly gradientUnit?: number;
  readonly maxIterations: number;
  /** For tuning: stop once the breach is no more than a change of the penalty by 0.1% would make. */
  readonly rough?: boolean;
  /** The search is given up, as not converged, once the groups kept have more features than this. */
  readonly mostFeatures?: number;
  /** Default: block descent. Any other is given the working set's Gram matrix, however wide. */
  readonly solver?: (set: WorkingSet, penalty: Penalty) => Improve;
}

export interface PathSolver<S extends Solution = Solution> {
  /** The least lasso penalty that drops every group. */
  readonly largest: number;
  /** From `start`, or else from the last solutions. */
  solve(lasso: number, start?: Solution, pulse?: () => void): S;
}

/** The working set may double in a round, or take this many: where thousands are about to enter, few really do. */
const LEAST_ADMITTED = 32;
export const ROUGH = 1e-3;

/** Moves the groups that both solutions keep on along the line through them. */
function extrapolate(set: WorkingSet, before: Solution, last: Solution, ratio: number): void {
  const { offsets } = set.products;
  const earlier = new Map(keptGroups(before, offsets));
  for (const [group, { data }] of keptGroups(last, offsets)) {
    const from = earlier.get(group)?.data;
    if (from) set.write(set.places[group], data, from, ratio);
  }
}

export function createPathSolver(products: Products, penalty: Penalty, options: SolveOptions): PathSolver {
  const { offsets, cross } = products;
  const { lassoShare, weights, roughness, stretch } = penalty;
  const responses = cross.columns;
  const set = new WorkingSet(products, options.solver !== undefined);
  const improve = (options.solver ?? blockDescent)(set, penalty);
  const pulls = zeros(cross.rows, responses);
  const own = new Float64Array(pulls.data.length);
  /** For each group, the lasso penalty below which it would enter now. */
  const entries = new Float64Array(offsets.length - 1);
  const history: { lasso: number; solution: Solution }[] = [];

  function measureEntries(): void {
    const { data } = pulls;
    for (let at = 0; stretch && at < data.length; )
      for (let k = 0; k < responses; k++) data[at++] *= stretch[k];
    for (let j = 0; j < entries.length; j++) {
      const norm = groupNorm(data, offsets[j] * responses, (offsets[j + 1] - offsets[j]) * responses);
      entries[j] = weights ? norm / weights[j] : norm;
    }
  }

  /** Lets in the strongest outsiders above the threshold, and says whether there were any. */
  function admit(threshold: number): boolean {
    const outsiders: number[] = [];
    for (let j = 0; j < entries.length; j++)
      if (entries[j] > threshold && set.places[j] < 0) outsiders.push(j);
    const most = Math.max(LEAST_ADMITTED, set.groups.length);
    if (outsiders.length > most) outsiders.sort((a, b) => entries[b] - entries[a]).length = most;
    set.add(outsiders);
    return outsiders.length > 0;
  }

  function membersAreOptimal({ lasso, ridge, tolerance }: Level): boolean {
    return set.groups.every((group, place) => {
      const pull = pulls.data.subarray(offsets[group] * responses, offsets[group + 1] * responses);
      set.read(place, own);
      for (let i = offsets[group], at = 0; at < pull.length; i++) {
        for (let k = 0; k < responses; k++, at++) {
          const factor = stretch ? stretch[k] : 1;
          if (roughness) pull[at] -= factor * roughness[i] * own[at];
          own[at] /= factor;
        }
      }
      const weight = weights ? weights[group] : 1;
      return groupViolation(pull, own, pull.length, weight * lasso, weight * ridge) <= tolerance;
    });
  }

  pulls.data.set(cross.data);
  measureEntries();
  const largest = entries.reduce((most, entry) => Math.max(most, entry), 0);
  const unit =
    options.gradientUnit ??
    entries.reduce((most, entry, j) => Math.max(most, entry * (weights?.[j] ?? 1)), 0);

  function solve(lasso: number, start?: Solution, pulse?: () => void): Solution {
    const [before, last] = [history.at(-2), history.at(-1)];
    if (start) set.load(start);
    else {
      if (before && last)
        extrapolate(
          set,
          before.solution,
          last.solution,
          Math.min(1, (lasso - last.lasso) / (last.lasso - before.lasso) || 0),
        );
      admit(Math.max(2 * lasso - (last?.lasso ?? largest), lasso / 2));
    }
    const ridge = (lasso * (1 - lassoShare)) / lassoShare;
    const tolerance = unit * Math.max(options.tolerance, options.rough ? (ROUGH * lasso) / largest || 0 : 0);
    let [left, converged] = [options.maxIterations, false];
    while (!converged && left > 0) {
      const level = { lasso, ridge, tolerance, maxIterations: left, pulse };
      if (set.width > 0) left -= improve(level);
      if (options.mostFeatures && set.solution(false).values.rows > options.mostFeatures) break;
      set.pulls(pulls);
      measureEntries();
      converged = !admit(lasso * ROUNDING) && membersAreOptimal(level);
    }
    history.push({ lasso, solution: set.solution(converged) });
    return history[history.length - 1].solution;
  }

  return { largest, solve };
}

export interface PathOptions extends SolveOptions {
  /** The path ends at the first solution that keeps more groups than this. */
  readonly maxSelected?: number;
  /** Called before each solution, and during a slow one. */
  readonly onStep?: (done: number, total: number) => void;
}

/** Each solution in turn, for falling shares of the largest useful penalty. */
export function* walkPath<S extends Solution>(
  solver: PathSolver<S>,
  shares: readonly number[],
  options: PathOptions,
): Iterable<S> {
  const { maxSelected = Number.POSITIVE_INFINITY, onStep } = options;
  for (const [done, share] of shares.entries()) {
    const pulse = (): void => onStep?.(done, shares.length);
    pulse();
    const solution = solver.solve(share * solver.largest, undefined, pulse);
    yield solution;
    if (solution.groups.length > maxSelected) return;
  }
}

export function solvePath(
  products: Products,
  penalty: Penalty,
  shares: readonly number[],
  options: PathOptions,
): Solution[] {
  return [...walkPath(createPathSolver(products, penalty, options), shares, options)];
}
