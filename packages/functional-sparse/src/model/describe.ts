// What the report shows of a linear fit that selects predictors.
import type {
  Chart,
  CurvePart,
  DescribeContext,
  Description,
  DescriptionTable,
  SurfaceChart,
} from "@foldwise/core";
import { basisCurve, basisSurface } from "@foldwise/functional";
import { rowOf, transpose } from "@foldwise/linalg";
import { evenlySpaced, range } from "@foldwise/linalg/toolkit";
import { type Frame, offsetsOf } from "../design/blocks.js";
import { solutionAt } from "../path/position.js";
import { keptGroups, type Solution } from "../path/solution.js";
import { groupNorm } from "../solver/proximal.js";
import type { LinearModel } from "./linear-model.js";
import { columnLabels, type Effect, effectsOn } from "./slopes.js";

/** Of the predictors, and of the responses, only this many are drawn. */
export const MOST_DRAWN = 12;
const SURFACE_POINTS = 60;

export function selectionFacts(
  kept: readonly string[],
  total: number,
  converged: boolean,
): Description["facts"] {
  const more = kept.length > MOST_DRAWN ? ` and ${kept.length - MOST_DRAWN} more` : "";
  return [
    { label: "Predictors kept", value: `${kept.length} of ${total}` },
    { label: "Kept", value: kept.slice(0, MOST_DRAWN).join(", ") + more || "none" },
    { label: "Converged", value: converged ? "yes" : "no" },
  ];
}

/** The norm of each group's coefficients along the path, for the groups that enter first. */
export function pathCharts(
  names: readonly string[],
  solutions: readonly Solution[],
  offsets: Int32Array,
): Chart[] {
  const norms = new Map<number, Float64Array>();
  for (const [position, solution] of solutions.entries()) {
    for (const [group, { data }] of keptGroups(solution, offsets)) {
      if (!norms.has(group) && norms.size < MOST_DRAWN) norms.set(group, new Float64Array(solutions.length));
      norms.get(group)?.fill(groupNorm(data), position, position + 1);
    }
  }
  if (solutions.length < 2 || norms.size === 0) return [];
  return [
    {
      title: "Predictors along the path",
      note: `The size of each predictor's standardised coefficients as the penalty falls, for the first ${MOST_DRAWN} at most to enter.`,
      x: { label: "Position on the path", values: Float64Array.from(range(1, solutions.length + 1)) },
      yLabel: "Norm",
      series: Array.from(norms, ([group, values]) => ({ name: names[group], values })),
    },
  ];
}

function slopeChart({ term, values }: Effect, { basis }: Frame, response: string): Chart {
  const { name, axis } = term.part as CurvePart;
  return {
    title: `Slope of ${name} on ${response}`,
    note: "The prediction adds the integral of the curve times this function.",
    x: { label: name, values: axis },
    yLabel: "Slope",
    series: [{ name, values: basisCurve(basis, values.data).evaluate(axis) }],
  };
}

function surfaceChart({ term, response, values }: Effect, from: Frame, to: Frame): SurfaceChart {
  const [s, t] = [from, to].map(({ basis }) => evenlySpaced(...basis.domain, SURFACE_POINTS));
  return {
    title: `Slope of ${term.part.name} on ${response.part.name}`,
    note: "Each row weighs the predictor curve to give the response at that row's position.",
    x: { label: term.part.name, values: s },
    y: { label: response.part.name, values: t },
    values: transpose(basisSurface(from.basis, to.basis, values).evaluate(s, t)),
  };
}

function effectChart(effects: readonly Effect[], { name, axis }: CurvePart, { basis }: Frame): Chart {
  return {
    title: `Effects on ${name}`,
    note: "The change in the curve for one unit of each kept scalar, or for each level of a factor.",
    x: { label: name, values: axis },
    yLabel: "Effect",
    series: effects.flatMap(({ term, values }) =>
      columnLabels(term.part).map((label, k) => ({
        name: label,
        values: basisCurve(basis, rowOf(values, k)).evaluate(axis),
      })),
    ),
  };
}

export function describeModel(
  model: LinearModel,
  { components, responses: responseNames }: DescribeContext,
  facts: Description["facts"],
): Description {
  const names = model.terms.map(({ part }) => part.name);
  const offsets = offsetsOf(model.terms);
  const solution = solutionAt(model, components);
  const norms = Array.from(keptGroups(solution, offsets), ([, { data }]) => groupNorm(data));
  const order = norms.map((_, i) => i).sort((a, b) => norms[b] - norms[a]);
  const kept = order.map((i) => names[solution.groups[i]]);
  const [charts, surfaces, scalars]: [Chart[], SurfaceChart[], (string | number)[][]] = [[], [], []];
  for (const [r, { part, frame }] of model.responses.slice(0, MOST_DRAWN).entries()) {
    const all = effectsOn(model, components, r);
    const effects = order.map((i) => all[i]);
    const plain = effects.filter(({ term }) => !term.frame);
    for (const effect of effects.filter(({ term }) => term.frame).slice(0, MOST_DRAWN)) {
      const from = effect.term.frame as Frame;
      if (frame) surfaces.push(surfaceChart(effect, from, frame));
      else charts.push(slopeChart(effect, from, responseNames[part.start]));
    }
    if (frame && plain.length > 0)
      charts.push(effectChart(plain.slice(0, MOST_DRAWN), part as CurvePart, frame));
    for (const { term, values } of frame ? [] : plain)
      scalars.push(
        ...columnLabels(term.part).map((label, k) => [label, responseNames[part.start], values.data[k]]),
      );
  }
  const tables: DescriptionTable[] = [
    {
      title: "Predictors kept",
      note: `By the norm of their standardised coefficients. The first ${MOST_DRAWN} at most are drawn.`,
      headings: ["Predictor", "Norm"],
      rows: order.map((i, place) => [kept[place], norms[i]]),
    },
    { title: "Scalars and factors", headings: ["Predictor", "Response", "Coefficient"], rows: scalars },
  ];
  return {
    facts: [...facts, ...selectionFacts(kept, model.parts.length, solution.converged)],
    charts: [...charts, ...pathCharts(names, model.solutions, offsets)],
    surfaces,
    tables: tables.filter(({ rows }) => rows.length > 0),
  };
}
