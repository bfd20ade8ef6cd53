// From a way to fit one path to an estimator that tunes itself: each grid in turn, then the position on the path.
import {
  type DataSet,
  defineEstimator,
  type EstimatorDefinition,
  type FitContext,
  type Labels,
  type Matrix,
  type Method,
  type Part,
  type Piecewise,
  type Plugin,
  type RestoreContext,
  type StateReader,
  type Warning,
} from "@foldwise/core";
import { partsOf, piecewiseFit, withPlace, withPlaceInPieces } from "@foldwise/core/toolkit";
import { type Choice, type Grid, tune } from "@foldwise/validate/toolkit";
import { responsePartsOf } from "../design/blocks.js";
import { poseMoments, poseRows, type Training } from "../design/training-set.js";
import { type Effort, finalEffort, onFolds } from "../path/fold-paths.js";
import { interim, penaltyLabels, type TuningSettings } from "../path/penalties.js";
import { solutionAt } from "../path/position.js";
import type { Solution } from "../path/solution.js";
import { capWarnings, convergenceWarnings } from "../path/warnings.js";
import { type Chosen, type Described, readFindings, withFindings } from "./findings.js";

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
  S extends TuningSettings & { readonly maxSelected?: number },
  F extends Described,
>(recipe: Recipe<S, F>): Plugin<S, Method<F & Chosen>> {
  const { name, summary, settings: specs, check, classifies } = recipe;
  const gridsOf = (settings: S, { parts }: Layout): Grid[] =>
    recipe
      .grids(settings)
      .filter((grid) => grid.name !== "roughness" || parts.some(({ kind }) => kind === "curve"));

  const untuned = (settings: S, layout: Layout): Settled => ({
    choice: Object.fromEntries(gridsOf(settings, layout).map((grid) => [grid.name, grid.values[0]])),
    warnings: [],
  });

  function* fitRows(settings: S, data: DataSet, context: FitContext): Piecewise<F & Chosen> {
    const layout = layoutOf(context, data.x.columns, data.y.columns);
    const pose = recipe.pose(settings, layout);
    const scorer = onFolds(data, settings, context, pose);
    const stages = gridsOf(settings, layout).flatMap((grid) => (grid.values.length > 1 ? [[grid]] : []));
    if (stages.length === 0 && context.final && context.maxComponents > 1) stages.push([]);
    let settled = untuned(settings, layout);
    for (const grids of stages) {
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
    return fitPath(settings, layout, pose(poseRows(data, context.backend)), settled, context);
  }

  function fitPath(
    settings: S,
    layout: Layout,
    solve: Solve<F>,
    { choice, warnings, ...ending }: Settled,
    context: FitContext,
  ): F & Chosen {
    const { solutions, finish } = solve(choice, finalEffort(context));
    const length = context.maxComponents;
    const { groups } = solutionAt({ solutions, length }, ending.components ?? length);
    return withFindings(finish({ ...ending, final: context.final }), {
      chosen: choice,
      warnings: [
        ...warnings,
        ...convergenceWarnings(name, solutions),
        ...(context.final ? capWarnings(groups.length, settings.maxSelected, layout.parts.length) : []),
      ],
    });
  }

  return defineEstimator<S, F & Chosen>({
    name,
    summary,
    settings: specs,
    check,
    classifies,
    hasCoefficients: recipe.hasCoefficients,
    module: import.meta.url,
    maxComponents: (settings) => recipe.path(settings).values.length,
    pathLabels(settings) {
      const path = recipe.path(settings);
      return penaltyLabels(path.values, path.name === "penalty" ? "Penalty" : "Roughness");
    },
    ...piecewiseFit((settings: S, data, context) =>
      withPlaceInPieces(name, fitRows(settings, data, context)),
    ),
    fitsFromMoments: (settings) =>
      !recipe.needsRows && recipe.grids(settings).every(({ values }) => values.length === 1),
    fitMoments: (settings, moments, context) =>
      withPlace(name, () => {
        const layout = layoutOf(context, moments.x.mean.length, moments.y.mean.length);
        const solve = recipe.pose(settings, layout)(poseMoments(moments, context.backend));
        return fitPath(settings, layout, solve, untuned(settings, layout), context);
      }),
    restore: (settings, saved, context) =>
      withFindings(
        recipe.restore(settings, saved, layoutOf(context, context.variables, context.responses), context),
        readFindings(saved),
      ),
  });
}
