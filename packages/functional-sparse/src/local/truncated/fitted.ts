// What the penalized spline and the truncated model both give, save and show.
import type {
  Backend,
  Chart,
  CurvePart,
  Description,
  LinearFitted,
  RestoreContext,
  State,
  StateReader,
} from "@foldwise/core";
import type { Curve } from "@foldwise/functional";
import { selectionFitted } from "../../model/fitted.js";
import { type LinearModel, readLinearModel, toLinearModel } from "../../model/linear-model.js";
import { savedPosition, solutionAt } from "../../path/position.js";
import { scalarResponse } from "../splines.js";
import { type SplineFit, type SplineProblem, singleCurve } from "./spline-problem.js";

/** `components` is a position on the path, by default the tuned one. */
export interface PenalizedSplineFitted extends LinearFitted {
  /** β(t). */
  slope(components?: number): Curve;
  /** Of the slope; the intercept is not counted. */
  degreesOfFreedom(components?: number): number;
  bic(components?: number): number;
}

export interface SplinePath {
  readonly model: LinearModel;
  readonly freedoms: Float64Array;
  readonly bics: Float64Array;
  readonly components?: number;
}

export function toSplinePath(
  { design }: SplineProblem,
  fits: readonly SplineFit[],
  components?: number,
): SplinePath {
  return {
    model: toLinearModel(
      design,
      fits.map(({ solution }) => solution),
    ),
    freedoms: Float64Array.from(fits, ({ freedom }) => freedom),
    bics: Float64Array.from(fits, ({ bic }) => bic),
    components,
  };
}

export function readSplinePath(saved: StateReader, context: RestoreContext): SplinePath {
  const { variables, responses, maxComponents } = context;
  const response = scalarResponse(context, responses).parts;
  return {
    model: readLinearModel(saved, singleCurve(context, variables), response, maxComponents),
    freedoms: saved.vector("freedoms", maxComponents),
    bics: saved.vector("bics", maxComponents),
    components: savedPosition(context),
  };
}

export function splineFitted(
  { model, freedoms, bics, components: tuned = model.length }: SplinePath,
  backend: Backend,
): PenalizedSplineFitted & { save(): State } {
  const { predict, predictPath, coefficients, intercept, slope, save } = selectionFitted(model, {
    backend,
    components: tuned,
  });
  const reader =
    (values: Float64Array) =>
    (components = tuned): number =>
      solutionAt(model, components) && values[components - 1];
  return {
    components: tuned,
    predict,
    predictPath,
    coefficients,
    intercept,
    slope,
    degreesOfFreedom: reader(freedoms),
    bic: reader(bics),
    save: () => ({ ...save(), freedoms, bics }),
  };
}

/** `alongPath` are further charts with one value for each position. */
export function describeSpline(
  { model, freedoms, bics }: SplinePath,
  { components, slope }: { components: number; slope: Curve },
  facts: Description["facts"],
  alongPath: Record<string, Float64Array> = {},
): Description {
  const { name, axis } = model.parts[0] as CurvePart;
  const x = { label: "Position on the path", values: bics.map((_, at) => at + 1) };
  const pathCharts = Object.entries({ BIC: bics, ...alongPath }).map(
    ([quantity, values]): Chart => ({
      title: `${quantity} along the path`,
      x,
      yLabel: quantity,
      series: [
        { name: quantity, values },
        { name: "This model", at: [components], values: [values[components - 1]], points: true },
      ],
    }),
  );
  return {
    facts: [
      ...facts,
      { label: "Degrees of freedom", value: freedoms[components - 1] },
      { label: "BIC", value: bics[components - 1] },
    ],
    charts: [
      {
        title: "Slope",
        note: "The prediction adds the integral of the curve times this function.",
        x: { label: name, values: axis },
        yLabel: "Slope",
        series: [{ name, values: slope.evaluate(axis) }],
      },
      ...(model.length > 1 ? pathCharts : []),
    ],
  };
}
