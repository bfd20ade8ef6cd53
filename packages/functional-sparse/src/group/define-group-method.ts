// From a way to fit one path to an estimator that tunes itself: each grid in turn, then the position on the path.

import type {
  DataSet,
  EstimatorDefinition,
  FitContext,
  Labels,
  Matrix,
  Method,
  Part,
  Piecewise,
  Plugin,
  RestoreContext,
  StateReader,
  Warning,
} from "@foldwise/core";
import { partsOf } from "@foldwise/core/toolkit";
import { type Choice, type Grid, tune } from "@foldwise/validate/toolkit";
import { responsePartsOf } from "../design/blocks.js";
import type { Training } from "../design/training-set.js";
import { definePathMethod } from "../path/define-path-method.js";
import { type Effort, finalEffort, onFolds } from "../path/fold-paths.js";
import { checkPath, checkRoughness, interim } from "../path/grids.js";
import { solutionAt } from "../path/position.js";
import type { PathSettings, TuningSettings } from "../path/settings.js";
import type { Solution } from "../path/solution.js";
import { capWarnings, convergenceWarnings } from "../path/warnings.js";
import { type Chosen, type Described, readFindings, withFindings } from "./findings.js";
import type { RoughnessSettings } from "./settings.js";

export interface Layout {
  readonly parts: readonly Part[];
  readonly responseParts: readonly Part[];
}

export function layoutOf(labels: Labels, variables: number, responses: number): Layout {
  return {
    parts: partsOf(labels, variables, "curve"),
    responseParts: responsePartsOf(labels.responseParts, responses),
  };
}

export interface Ending {
  readonly components?: number;
  /** The fit becomes a model. */
  readonly final?: boolean;
  /** The groups that each inner fold kept at that position. */
  readonly foldGroups?: readonly Int32Array[];
}

export interface Solved<F> {
  readonly solutions: readonly Solution[];
  finish(ending: Ending): F & { predictPath(x: Matrix, path: Matrix): void };
}

interface Settled extends Ending {
  readonly choice: Choice;
  readonly warnings: readonly Warning[];
}

export type Solve<F> = (choice: Choice, effort: Effort) => Solved<F>;

export interface Recipe<S, F>
  extends Pick<
    EstimatorDefinition<S, never>,
    "name" | "summary" | "settings" | "check" | "classifies" | "hasCoefficients"
  > {
  readonly needsRows?: boolean;
  path(settings: S): Grid;
  /** In the order in which they are tuned. Those still to come stand at their first value. */
  grids(settings: S): readonly Grid[];
  /** Work is shared at each level: by all training sets, and by all choices on one. */
  pose(settings: S, layout: Layout): (training: Training) => Solve<F>;
  restore(settings: S, saved: StateReader, layout: Layout, context: RestoreContext): F;
}

export function defineGroupMethod<
  S extends TuningSettings & PathSettings & RoughnessSettings & { readonly maxSelected?: number },
  F extends Described,
>(recipe: Recipe<S, F>): Plugin<S, Method<F & Chosen>> {
  function* fit(settings: S, training: Training, context: FitContext, data?: DataSet): Piecewise<F & Chosen> {
    const layout = layoutOf(context, training.x.mean.length, training.y.mean.length);
    const hasCurves = layout.parts.some(({ kind }) => kind === "curve");
    const all = recipe.grids(settings).filter(({ name }) => name !== "roughness" || hasCurves);
    const pose = recipe.pose(settings, layout);
    const stages = all.flatMap((grid) => (grid.values.length > 1 ? [[grid]] : []));
    if (stages.length === 0 && context.final && context.maxComponents > 1) stages.push([]);
    const scorer = data && onFolds(data, settings, context, pose);
    let settled: Settled = {
      choice: Object.fromEntries(all.map(({ name, values }) => [name, values[0]])),
      warnings: [],
    };
    for (const grids of stages) {
      if (!scorer) break;
      const isLast = context.final === true && grids === stages.at(-1);
      const earlier = settled;
      const { choice, position, notes, warnings } = yield* tune({
        grids,
        path: interim(recipe.path(settings), !isLast),
        ...scorer((solve, own, effort) => {
          const { solutions, finish } = solve({ ...earlier.choice, ...own }, effort);
          return { ...finish({}), note: solutions.map(({ groups }) => groups) };
        }),
      });
      settled = {
        choice: { ...earlier.choice, ...choice },
        warnings: [...earlier.warnings, ...warnings],
        ...(isLast && {
          components: position,
          foldGroups: notes.map((kept) => kept[Math.min(position, kept.length) - 1]),
        }),
      };
    }
    const { choice, warnings, ...ending } = settled;
    const { solutions, finish } = pose(training)(choice, finalEffort(context));
    const length = context.maxComponents;
    const { groups } = solutionAt({ solutions, length }, ending.components ?? length);
    return withFindings(finish({ ...ending, final: context.final }), {
      chosen: choice,
      warnings: [
        ...warnings,
        ...convergenceWarnings(recipe.name, solutions),
        ...(context.final ? capWarnings(groups.length, settings.maxSelected, layout.parts.length) : []),
      ],
    });
  }

  return definePathMethod<S, F & Chosen>({
    ...recipe,
    check(settings) {
      checkPath(settings);
      checkRoughness(settings);
      recipe.check?.(settings);
    },
    fit,
    fitsFromMoments: (settings) =>
      !recipe.needsRows && recipe.grids(settings).every(({ values }) => values.length === 1),
    restore: (settings, saved, context) =>
      withFindings(
        recipe.restore(settings, saved, layoutOf(context, context.variables, context.responses), context),
        readFindings(saved),
      ),
  });
}
