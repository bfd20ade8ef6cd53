// Adaptive methods: a pilot path picks the predictors and their weights, and a second path refits those.

import type { DataSet, FitContext, Piecewise, Warning } from "@foldwise/core";
import { type Grid, tune } from "@foldwise/validate/toolkit";
import type { Design } from "../design/design.js";
import type { Training } from "../design/training-set.js";
import { type Effort, onFolds, pathFitted } from "../path/fold-paths.js";
import { interim } from "../path/grids.js";
import { solutionAt } from "../path/position.js";
import type { TuningSettings } from "../path/settings.js";
import type { Solution } from "../path/solution.js";
import { capWarnings, convergenceWarnings } from "../path/warnings.js";
import { type CurveSelectionFitted, type Findings, withFindings } from "./findings.js";

/** One training set under one basis. */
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
  /** Of the grid of bases. */
  readonly value: number;
  /** On the first path. */
  readonly position: number;
  /** On the path that is the result; undefined if it was not tuned. */
  readonly components?: number;
  readonly warnings: readonly Warning[];
}

/** One inner training set. Its first paths are kept only to spare the second pass their recomputation. */
interface PassesOnFold {
  readonly passesAt: (value: number) => Passes;
  readonly pilots: Map<number, Solution[]>;
}

/** Each fold's second pass takes its weights from that fold's own first, so no held-out row shapes them. */
export function* tunePasses(
  data: DataSet,
  settings: TuningSettings,
  context: FitContext,
  pose: (training: Training, pulse: () => void) => PassesOnFold["passesAt"],
  bases: Grid,
  { first, second }: Plan,
): Piecewise<TwoPassChoice> {
  const scorer = onFolds<PassesOnFold>(data, settings, context, (rows, pulse) => ({
    passesAt: pose(rows, pulse),
    pilots: new Map(),
  }));
  const { final } = context;
  const { length } = first.values;
  const { choice, position, warnings } = yield* tune({
    grids: [bases],
    path: interim(first, !final),
    ...scorer(({ passesAt, pilots }, { [bases.name]: value }, effort) => {
      const passes = passesAt(value);
      const path = passes.first(length, effort);
      pilots.set(value, path);
      return pathFitted(passes.design, path, length);
    }),
  });
  const value = choice[bases.name];
  if (!second) return { value, position, components: position, warnings };
  if (!final || second.values.length === 1) return { value, position, warnings };
  const tuned = yield* tune({
    path: second,
    ...scorer(({ passesAt, pilots }, _choice, effort) => {
      const passes = passesAt(value);
      const start = solutionAt(
        { solutions: pilots.get(value) ?? passes.first(position, effort), length },
        position,
      );
      return pathFitted(passes.design, passes.second(start, effort), second.values.length);
    }),
  });
  return { value, position, components: tuned.position, warnings: [...warnings, ...tuned.warnings] };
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

export interface TwoPassResult extends TwoPassChoice, Findings {
  readonly design: Design;
  readonly solutions: readonly Solution[];
  readonly warnings: readonly Warning[];
}

export function twoPassFitted(
  name: string,
  { maxSelected }: { readonly maxSelected: number },
  { first, second }: Plan,
  result: TwoPassResult,
  context: FitContext,
): CurveSelectionFitted {
  const { design, solutions, position, chosen, warnings } = result;
  const fitted = pathFitted(design, solutions, context.maxComponents, result.components);
  const capped = context.final
    ? capWarnings(fitted.selected().length, maxSelected, design.predictors.length)
    : [];
  return withFindings(fitted, {
    chosen: { ...chosen, pilotPenalty: second ? first.values[position - 1] : undefined },
    warnings: [...warnings, ...convergenceWarnings(name, solutions), ...capped],
  });
}
