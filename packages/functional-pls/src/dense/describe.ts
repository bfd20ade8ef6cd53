import type { Chart, DescribeContext, Description, DescriptionTable, SurfaceChart } from "@foldwise/core";
import type { Curve, Surface } from "@foldwise/functional";
import { rowOf, transpose } from "@foldwise/linalg";
import { countAxis, curveChart, leading, MOST_CHARTS } from "../charts.js";
import type { OlsComparison } from "./ols-distance.js";
import { curvesAmong, type Quadrature } from "./quadrature.js";
import type { FunctionalRegressionFitted } from "./types.js";

export function describeFit(
  fitted: FunctionalRegressionFitted,
  quadrature: Quadrature,
  context: DescribeContext,
): Description {
  const { components } = context;
  const last = Math.min(components, fitted.reached) - 1;
  const { x, y } = fitted.explainedVariance;
  const percent = (shares: Float64Array): string => `${(100 * (shares[last] ?? 0)).toFixed(2)}%`;
  const plainResponses = quadrature.responseParts.length > 0 ? [] : context.responses.slice(0, MOST_CHARTS);

  const charts = curvesAmong(quadrature.parts).flatMap(({ name, axis }) => {
    const along = { label: quadrature.parts.length > 1 ? `Axis of ${name}` : "Axis", values: axis };
    const of = quadrature.parts.length > 1 ? ` of ${name}` : "";
    const note = "The prediction is the intercept plus the integral of this function times the curve.";
    const slopes = plainResponses.map((response, m) =>
      curveChart({ title: `Slope function${of}: ${response}`, note, yLabel: "β(t)" }, along, [
        [response, fitted.slopes(components, m)[name] as Curve],
      ]),
    );
    const weights = leading(fitted.weights(name), components);
    if (weights.length === 0) return slopes;
    return [...slopes, curveChart({ title: `Weight functions${of}`, yLabel: "Weight" }, along, weights)];
  });
  if (fitted.olsComparison) charts.push(olsChart(fitted.olsComparison));
  return {
    facts: [
      { label: "Variance of the predictors explained", value: percent(x) },
      { label: "Variance of the responses explained, in training", value: percent(y) },
    ],
    charts,
    surfaces: slopeSurfaces(fitted, quadrature, components),
    tables: plainResponses.length > 0 ? scalarTables(fitted, quadrature, context) : [],
  };
}

function slopeSurfaces(
  fitted: FunctionalRegressionFitted,
  { parts, responseParts }: Quadrature,
  components: number,
): SurfaceChart[] {
  return responseParts.flatMap((response, index) => {
    const surfaces = fitted.slopes(components, index) as Record<string, Surface>;
    return curvesAmong(parts).map(({ name, axis }) => ({
      title: `Slope surface of ${name}: ${response.name}`,
      x: { label: `Axis of ${name}`, values: axis },
      y: { label: `Axis of ${response.name}`, values: response.axis },
      values: transpose(surfaces[name].evaluate(axis, response.axis)),
    }));
  });
}

function scalarTables(
  fitted: FunctionalRegressionFitted,
  { parts }: Quadrature,
  { components, responses, variables }: DescribeContext,
): DescriptionTable[] {
  const coefficients = fitted.coefficients(components);
  const rows = parts
    .filter(({ kind }) => kind !== "curve")
    .flatMap(({ start, size }) => Array.from({ length: size }, (_, k) => start + k))
    .map((k) => [variables[k], ...rowOf(coefficients, k)]);
  const intercept = ["Intercept", ...fitted.intercept(components)];
  return [{ title: "Terms beside the curves", headings: ["Term", ...responses], rows: [intercept, ...rows] }];
}

function olsChart({ distance, bound }: OlsComparison): Chart {
  const logarithms = (values: Float64Array): Float64Array =>
    values.map((value) => Math.log10(Math.max(value, Number.EPSILON)));
  return {
    title: "Distance to least squares",
    note: "The share of the least-squares fit that PLS has not reached. A bound above 0 on this scale says nothing.",
    x: countAxis(1, distance.length),
    yLabel: "log₁₀ distance",
    series: [
      { name: "Distance", values: logarithms(distance) },
      { name: "Bound", values: logarithms(bound) },
    ],
  };
}
