import {
  type FitContext,
  type LinearFitted,
  type RestoreContext,
  SettingError,
  type StateReader,
} from "@foldwise/core";
import { checkWithin, linearFitted, readLinearPath } from "@foldwise/core/toolkit";
import { rowOf, selectRows, transpose } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { basisState, readBasis } from "../bases/basis-state.js";
import { basisCurve, type Curve } from "../curves/curve.js";
import { basisSurface, type Surface } from "../curves/surface.js";
import { readSmoothing } from "../fpca/analysis.js";
import { chartAxis, prefixed, smoothingFacts } from "../fpca/describe.js";
import { risingGrid } from "../grids/grid.js";
import { hatBasis } from "../grids/interpolation.js";
import type { Regression, RegressionSettings } from "./solve.js";

/** β is such that y = mean + Σ ∫β(t)·(x(t) − mean(t))dt over the curves x, or over their smoothed derivatives. */
export interface FacePcrFitted extends LinearFitted {
  readonly components: number;
  /** β(s) for a single curve and a scalar response. `response` counts from 0, the default. */
  slope(components?: number, response?: number): Curve;
  /** For each curve, by name: β(s) on a scalar response, or β(s, t) on a response curve. */
  slopes(components?: number, response?: number): Record<string, Curve | Surface>;
}

/** A longer list of responses would crowd the chart. */
const MOST_LINES = 6;

export function fittedFrom(
  { path, curves, reached, best }: Regression,
  { components: given, derivative = 0 }: RegressionSettings & { readonly components?: number },
  { backend, maxComponents, responseParts }: FitContext,
): FacePcrFitted {
  const linear = linearFitted(path, backend);
  const count = path.yOffset.length;
  const chosen = given ?? best;

  function slopeCurves(components = chosen, response = 0): Record<string, Curve> {
    checkWithin("components", components, 1, maxComponents);
    checkWithin("response", response, 0, count - 1);
    const row = (components - 1) * count + response;
    return Object.fromEntries(
      curves.map(({ name, basis, functions }) => [name, basisCurve(basis, rowOf(functions, row))]),
    );
  }

  function slopeSurfaces(components = chosen, response = 0): Record<string, Surface> {
    const targets = responseParts ?? [];
    checkWithin("components", components, 1, maxComponents);
    checkWithin("response", response, 0, targets.length - 1);
    const { axis, start, size } = targets[response];
    const { rising, falls } = risingGrid(axis);
    const first = (components - 1) * count + start;
    const rows = falls ? range(first, first + size).reverse() : range(first, first + size);
    return Object.fromEntries(
      curves.map(({ name, basis, functions }) => [
        name,
        basisSurface(basis, hatBasis(rising), transpose(selectRows(functions, rows))),
      ]),
    );
  }

  const message = `The smoothed curves vary in only ${reached} directions; higher counts predict the same.`;
  const exhausted = reached < (given ?? 1);
  return {
    ...linear,
    components: chosen,
    warnings: exhausted ? [{ code: "COMPONENTS_EXHAUSTED", components: reached + 1, message }] : [],
    slopes: responseParts ? slopeSurfaces : slopeCurves,
    slope(components, response) {
      if (curves.length > 1) throw new SettingError("there is a slope for each curve; use slopes().");
      if (responseParts)
        throw new SettingError("the response is a curve, so the slope is a surface; use slopes().");
      return slopeCurves(components, response)[curves[0].name];
    },
    describe: ({ components, responses }) => ({
      facts: curves.flatMap(({ name, smoothing }) =>
        curves.length > 1 ? prefixed(name, smoothingFacts(smoothing)) : smoothingFacts(smoothing),
      ),
      surfaces: (responseParts ?? []).flatMap((response, index) =>
        Object.entries(slopeSurfaces(components, index)).map(([name, surface]) => {
          const x = chartAxis(surface.bases[0]);
          return {
            title: `Slope surface of ${name}: ${response.name}`,
            x,
            y: { label: `Axis of ${response.name}`, values: response.axis },
            values: transpose(surface.evaluate(x.values, response.axis)),
          };
        }),
      ),
      charts: (responseParts ? [] : curves).map(({ name, basis }) => {
        const x = chartAxis(basis);
        return {
          title: curves.length > 1 ? `Slope: ${name}` : "Slope",
          note: `The prediction is the integral of this function times ${derivative ? `derivative ${derivative} of ` : ""}the curve, plus a constant.`,
          x,
          yLabel: "Slope",
          series: responses.slice(0, MOST_LINES).map((response, m) => ({
            name: response,
            values: slopeCurves(components, m)[name].evaluate(x.values),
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
