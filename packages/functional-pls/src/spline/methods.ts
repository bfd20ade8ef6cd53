import {
  defineEstimator,
  type EstimatorDefinition,
  type FitContext,
  type Method,
  type Piecewise,
  type Plugin,
  type SettingSpec,
} from "@foldwise/core";
import { piecewiseFit, runPieces, singleAxis, withPlaceInPieces } from "@foldwise/core/toolkit";
import type { Grid } from "@foldwise/validate/toolkit";
import type { Projection } from "./features.js";
import { fitMoments, fitRows, type Plan } from "./fit-spline.js";
import { createFitted, type FitKind } from "./result/fitted.js";
import type { Outcome } from "./result/path.js";
import { readPath } from "./result/state.js";
import {
  BASIS_SETTINGS,
  checkBasis,
  checkGrid,
  foldSettings,
  gridOf,
  iterationSettings,
  pathLength,
} from "./settings.js";
import { basesOf, FUN_PLS_SIZES } from "./tuning/basis-sizes.js";
import type {
  FunPlsSettings,
  IterationSettings,
  RobustFplsFitted,
  RobustFplsSettings,
  RobustSparseFplsFitted,
  RobustSparseFplsSettings,
  SparseFplsFitted,
  SparseFplsSettings,
  SplineFitted,
  SplineFplsSettings,
} from "./types.js";

type AnySettings = SplineFplsSettings & Partial<RobustSparseFplsSettings & FunPlsSettings>;

interface Recipe<S> extends Pick<EstimatorDefinition<S, SplineFitted>, "name" | "summary" | "settings"> {
  readonly projection: Projection;
  readonly usualSizes: readonly number[];
  readonly sparse?: boolean;
  readonly robust?: boolean;
}

/** At 0.9 hardly more than the largest weight is left. */
const SPARSITY: Grid = {
  name: "sparsity",
  list: "sparsities",
  values: [0, 0.1, 0.3, 0.5, 0.7, 0.9],
  limits: [0, 0.9],
};

function defineMethod<S extends AnySettings, F extends SplineFitted>(
  recipe: Recipe<S>,
): Plugin<S, Method<F>> {
  const { name, summary, projection, usualSizes, sparse = false, robust = false } = recipe;

  function kindOf(
    { exactZeros = false, criterion, trim }: S,
    context: FitContext,
    variables: number,
  ): FitKind {
    const byFolds =
      trim > 0 ? "Trimmed mean squared error of the inner folds" : "Mean squared error of the inner folds";
    return {
      axis: singleAxis(context, variables),
      projection,
      exactZeros,
      tuned: sparse ? ["sparsity"] : [],
      robust,
      bands: false,
      criterion: criterion === "bic" ? "BIC" : byFolds,
      localised: exactZeros,
    };
  }

  function* fit(
    settings: S,
    context: FitContext,
    variables: number,
    run: (plan: Plan) => Piecewise<Outcome>,
  ): Piecewise<F> {
    const kind = kindOf(settings, context, variables);
    const { grid, featuresAt } = basesOf(settings, usualSizes, kind, context.backend);
    const { path, components, warnings } = yield* run({
      ...settings,
      featuresAt,
      grids: sparse ? [grid, gridOf(SPARSITY, settings.sparsity, settings.sparsities)] : [grid],
      robust: robust ? (settings as IterationSettings) : null,
      byBic: settings.criterion === "bic",
    });
    return { ...createFitted<F>(kind, path, components ?? context.maxComponents, context.backend), warnings };
  }

  const onlyCountIsTuned = ({ basisSize, sparsity }: S): boolean =>
    !robust && basisSize !== undefined && (!sparse || sparsity !== undefined);

  return defineEstimator<S, F>({
    name,
    summary,
    settings: recipe.settings,
    module: import.meta.url,
    check(settings: AnySettings) {
      checkBasis(settings);
      checkGrid(
        settings,
        ["sparsity", "sparsities"],
        (value) => value >= 0 && value < 1,
        "0 or more and below 1",
      );
    },
    maxComponents: (settings, size) => pathLength(settings, size, { usualSizes, robust }),
    ...piecewiseFit((settings: S, data, context) =>
      withPlaceInPieces(
        name,
        fit(settings, context, data.x.columns, (plan) => fitRows(plan, data, context)),
      ),
    ),
    countsRows: ({ criterion }) => criterion === "bic",
    // Moments allow no inner folds, and a streamed file must get the count that it would get in memory.
    choosesCount: (settings) =>
      settings.criterion === "bic" || (settings.trim > 0 && !onlyCountIsTuned(settings)),
    fitsFromMoments: (settings) => settings.criterion === "bic" || onlyCountIsTuned(settings),
    fitMoments(settings, moments, context) {
      const work = fit(settings, context, moments.xtx.rows, (plan) => fitMoments(plan, moments, context));
      return runPieces(
        withPlaceInPieces(name, work),
        settings.criterion === "bic" ? context.progress : undefined,
      );
    },
    restore(settings, saved, context) {
      const kind = kindOf(settings, context, context.variables);
      const usual = context.components || context.maxComponents;
      return createFitted<F>(kind, readPath(saved, kind, context), usual, context.backend);
    },
  });
}

const SMOOTHED = { projection: "least-squares", usualSizes: [4, 5, 8, 10, 20] } as const;
const SPLINE_SETTINGS = { ...BASIS_SETTINGS, ...foldSettings(0.2) };
const ROBUST_SETTINGS = iterationSettings({ tolerance: 0.01, maxIterations: 100 }, "the reweighting");
const SPARSE_SETTINGS: Record<Exclude<keyof SparseFplsSettings, keyof SplineFplsSettings>, SettingSpec> = {
  sparsity: {
    type: "number",
    summary: "Weights up to this share of the largest become 0; tuned if not given",
  },
  sparsities: { type: "numbers", summary: `Sparsities to try; by default ${SPARSITY.values.join(", ")}` },
  exactZeros: {
    type: "boolean",
    default: false,
    summary: "Make the slope function exactly 0 on whole intervals",
  },
};

/** Functional PLS on curves smoothed by cubic B-splines, tuned by trimmed cross-validation. */
export const splineFpls: Plugin<SplineFplsSettings, Method<SplineFitted>> = defineMethod<
  SplineFplsSettings,
  SplineFitted
>({
  ...SMOOTHED,
  name: "spline-fpls",
  summary: "Functional PLS in a B-spline basis, tuned by trimmed cross-validation",
  settings: SPLINE_SETTINGS,
});

/** SFPLS (Gurer et al., 2024): each weight function is soft-thresholded. */
export const sparseFpls: Plugin<SparseFplsSettings, Method<SparseFplsFitted>> = defineMethod<
  SparseFplsSettings,
  SparseFplsFitted
>({
  ...SMOOTHED,
  name: "sparse-fpls",
  summary: "Functional PLS with thresholded weight functions",
  settings: { ...SPLINE_SETTINGS, ...SPARSE_SETTINGS },
  sparse: true,
});

/** Functional PLS, reweighted until samples with a large residual or leverage have lost their say. */
export const robustFpls: Plugin<RobustFplsSettings, Method<RobustFplsFitted>> = defineMethod<
  RobustFplsSettings,
  RobustFplsFitted
>({
  ...SMOOTHED,
  name: "robust-fpls",
  summary: "Functional PLS that down-weights outlying curves and reference values",
  settings: { ...SPLINE_SETTINGS, ...ROBUST_SETTINGS },
  robust: true,
});

/** RSFPLS (Gurer et al., 2024): `sparseFpls` with the reweighting of `robustFpls`. */
export const robustSparseFpls: Plugin<
  RobustSparseFplsSettings,
  Method<RobustSparseFplsFitted>
> = defineMethod<RobustSparseFplsSettings, RobustSparseFplsFitted>({
  ...SMOOTHED,
  name: "robust-sparse-fpls",
  summary: "Functional PLS with thresholded weight functions that down-weights outliers",
  settings: { ...SPLINE_SETTINGS, ...SPARSE_SETTINGS, ...ROBUST_SETTINGS },
  sparse: true,
  robust: true,
});

/** FunPLS (Guan, 2020): the curves are not smoothed, only the slope is a spline. */
export const funPls: Plugin<FunPlsSettings, Method<SplineFitted>> = defineMethod<
  FunPlsSettings,
  SplineFitted
>({
  name: "fun-pls",
  summary: "Functional PLS with a B-spline slope function, tuned by BIC",
  projection: "quadrature",
  usualSizes: FUN_PLS_SIZES,
  settings: {
    ...BASIS_SETTINGS,
    criterion: {
      type: "choice",
      choices: ["bic", "cv"],
      default: "bic",
      summary: "Tune by BIC or by inner folds",
    },
    ...foldSettings(0),
  },
});
