import {
  type FitContext,
  type LinearFitted,
  type RestoreContext,
  SettingError,
  type StateReader,
} from "@foldwise/core";
import { linearFitted, readLinearPath } from "@foldwise/core/toolkit";
import { rowOf } from "@foldwise/linalg";
import { basisState, readBasis } from "../bases/basis-state.js";
import { basisCurve, type Curve } from "../curves/curve.js";
import { readSmoothing } from "../fpca/analysis.js";
import { chartAxis, prefixed, smoothingFacts } from "../fpca/describe.js";
import { requireWholeNumber } from "../whole-number.js";
import type { Regression, RegressionSettings } from "./solve.js";

/** β is such that y = mean + Σ ∫β(t)·(x(t) − mean(t))dt over the curves x, or over their smoothed derivatives. */
export interface FacePcrFitted extends LinearFitted {
  readonly components: number;
  /** β for a single curve. `response` counts from 0, the default. */
  slope(components?: number, response?: number): Curve;
  /** β for each curve, by name. */
  slopes(components?: number, response?: number): Record<string, Curve>;
}

/** A longer list of responses, such as a curve, would crowd the chart. */
const MOST_LINES = 6;

export function fittedFrom(
  { path, curves, reached, best }: Regression,
  { components: given, derivative = 0 }: RegressionSettings & { readonly components?: number },
  { backend, maxComponents }: FitContext,
): FacePcrFitted {
  const linear = linearFitted(path, backend);
  const count = path.yOffset.length;
  const chosen = given ?? best;

  function slopes(components = chosen, response = 0): Record<string, Curve> {
    requireWholeNumber("components", components, 1, maxComponents);
    requireWholeNumber("response", response, 0, count - 1);
    const row = (components - 1) * count + response;
    return Object.fromEntries(
      curves.map(({ name, basis, functions }) => [name, basisCurve(basis, rowOf(functions, row))]),
    );
  }

  const message = `The smoothed curves vary in only ${reached} directions; higher counts predict the same.`;
  const exhausted = reached < (given ?? 1);
  return {
    ...linear,
    components: chosen,
    warnings: exhausted ? [{ code: "COMPONENTS_EXHAUSTED", components: reached + 1, message }] : [],
    slopes,
    slope(components, response) {
      if (curves.length > 1) throw new SettingError("there is a slope for each curve; use slopes().");
      return slopes(components, response)[curves[0].name];
    },
    describe: ({ components, responses }) => ({
      facts: curves.flatMap(({ name, smoothing }) =>
        curves.length > 1 ? prefixed(name, smoothingFacts(smoothing)) : smoothingFacts(smoothing),
      ),
      charts: curves.map(({ name, basis }) => {
        const x = chartAxis(basis);
        return {
          title: curves.length > 1 ? `Slope: ${name}` : "Slope",
          note: `The prediction is the integral of this function times ${derivative ? `derivative ${derivative} of ` : ""}the curve, plus a constant.`,
          x,
          yLabel: "Slope",
          series: responses.slice(0, MOST_LINES).map((response, m) => ({
            name: response,
            values: slopes(components, m)[name].evaluate(x.values),
          })),
        };
      }),
    }),
    save: () => ({
      ...linear.save(),
      reached,
      best,
      curves: curves.map((curve) => ({
        ...curve,
        basis: basisState(curve.basis),
        smoothing: { ...curve.smoothing },
      })),
    }),
  };
}

export function readRegression(saved: StateReader, context: RestoreContext): Regression {
  const { maxComponents, responses } = context;
  const curves = saved.objects("curves").map((state) => {
    const basis = readBasis(state.object("basis"));
    const functions = state.matrix("functions", maxComponents * responses, basis.size);
    return {
      name: state.text("name"),
      basis,
      functions,
      smoothing: readSmoothing(state.object("smoothing")),
    };
  });
  if (curves.length === 0) saved.fail("curves", "expected one or more.");
  return {
    path: readLinearPath(saved, context),
    curves,
    reached: saved.integer("reached", 0, maxComponents),
    best: saved.integer("best", 1, maxComponents),
  };
}
