// Adaptive methods: a pilot path picks the predictors and their weights, and a second path refits those.
import type { Warning } from "@foldwise/core";
import type { Design } from "../../shared/design.js";
import type { Grid } from "../../shared/penalties.js";
import { solutionAt } from "../../shared/position.js";
import { type Effort, pathFitted, type Search } from "../../shared/search.js";
import type { Solution } from "../../shared/solution.js";
import { candidateWarnings, positionWarnings } from "../../shared/warnings.js";

/** One training set under one candidate's basis. */
export interface Passes {
  readonly design: Design;
  /** Along the first `length` penalties. */
  first(length: number, effort: Effort): Solution[];
  /** From one solution of the first pass. */
  second(pilot: Solution, effort: Effort): Solution[];
}

export interface Plan {
  readonly first: Grid;
  /** Null where the first path is the result. */
  readonly second: Grid | null;
}

export const resultGrid = ({ first, second }: Plan): Grid => second ?? first;

export interface TwoPassChoice {
  readonly candidate: number;
  /** On the first path. */
  readonly position: number;
  /** On the path that is the result; undefined if it was not tuned. */
  readonly components?: number;
  /** The held-out error at the last choice made. */
  readonly error: number;
  readonly warnings: readonly Warning[];
}

/** Each fold's second pass takes its weights from that fold's own first, so no held-out row shapes them. */
export function tunePasses(
  search: Search<(value: number) => Passes>,
  candidates: Grid,
  { first, second }: Plan,
  tunesSecond: boolean,
): TwoPassChoice {
  const { length } = first.values;
  const paths: Solution[][][] = [];
  const pilot = search(
    { candidates: candidates.values.length, length },
    ({ posed, fold, candidate, effort }) => {
      const passes = posed(candidates.values[candidate]);
      paths[fold] ??= [];
      paths[fold][candidate] = passes.first(length, effort);
      return pathFitted(passes.design, paths[fold][candidate], length);
    },
  );
  const { candidate, components: position } = pilot;
  const choice = {
    candidate,
    position,
    error: pilot.errors[candidate][position],
    warnings: candidateWarnings(candidates, pilot),
  };
  if (!second)
    return {
      ...choice,
      components: position,
      warnings: [...choice.warnings, ...positionWarnings(first, pilot)],
    };
  if (!tunesSecond) return choice;
  const tuned = search({ candidates: 1, length: second.values.length }, ({ posed, fold, effort }) => {
    const passes = posed(candidates.values[candidate]);
    const start = solutionAt({ solutions: paths[fold][candidate], length }, position);
    return pathFitted(passes.design, passes.second(start, effort), second.values.length);
  });
  const { components, errors } = tuned;
  return {
    ...choice,
    components,
    error: errors[0][components],
    warnings: [...choice.warnings, ...positionWarnings(second, tuned)],
  };
}

/** The path that is the result. A pilot that did not converge marks all that is built on it. */
export function runPasses(
  passes: Passes,
  { first, second }: Plan,
  position: number,
  effort: Effort,
): Solution[] {
  if (!second) return passes.first(first.values.length, effort);
  return afterPilot(passes, passes.first(position, effort).at(-1) as Solution, effort);
}

export function afterPilot(passes: Passes, pilot: Solution, effort: Effort): Solution[] {
  const path = passes.second(pilot, effort);
  return pilot.converged ? path : path.map((solution) => ({ ...solution, converged: false }));
}
