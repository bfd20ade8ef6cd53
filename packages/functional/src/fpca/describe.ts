// What reports show of an analysis.
import type { Chart, Description, DescriptionTable, Matrix, Series } from "@foldwise/core";
import { rowOf, transpose } from "@foldwise/linalg";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import type { Curve } from "../curves/curve.js";
import { type Analysis, type Rounds, SMOOTHING_LABELS } from "./analysis.js";
import { covarianceOf, type Expansion, leading, valuesAt } from "./expansion.js";
import { type Joining, jointParts } from "./joint-analysis.js";
import type { FpcaMethod, FpcaSmoothing } from "./types.js";

type Facts = Description["facts"];

const METHOD_NAMES: Readonly<Record<FpcaMethod, string>> = {
  face: "FACE",
  pace: "PACE",
  ssvd: "SSVD",
  "s-smooth": "S-Smooth",
  plain: "Unsmoothed",
};
const [LINE_POINTS, SURFACE_POINTS] = [301, 41];
const [MOST_LINES, MOST_MODES] = [4, 2];

export function chartAxis(
  { domain }: Pick<Curve, "domain">,
  points = LINE_POINTS,
): { label: string; values: Float64Array } {
  return { label: "Axis", values: evenlySpaced(...domain, points) };
}

export function roundFacts({ iterations, converged }: Rounds): Facts {
  const value = `${converged ? "converged" : "not converged"} after ${iterations} round${iterations === 1 ? "" : "s"}`;
  return iterations > 0 ? [{ label: "Gap filling", value }] : [];
}

export function smoothingFacts(smoothing: FpcaSmoothing): Facts {
  return Object.entries(SMOOTHING_LABELS).flatMap(([name, label]) => {
    const value = smoothing[name as keyof FpcaSmoothing];
    return value === undefined || name === "gcv" ? [] : [{ label, value }];
  });
}

export function prefixed(name: string, facts: Facts): Facts {
  return facts.map(({ label, value }) => ({ label: `${name}: ${label}`, value }));
}

function methodFacts(analysis: Analysis): Facts {
  const { method, derivative, noiseVariance, smoothing, projection } = analysis;
  return [
    { label: "Method", value: METHOD_NAMES[method] },
    derivative > 0
      ? { label: "Derivative", value: derivative }
      : { label: "Scores", value: projection ? "by integration" : "best linear predictions" },
    { label: "Noise variance", value: noiseVariance },
    ...smoothingFacts(smoothing),
    ...roundFacts(analysis),
  ];
}

const percent = (share: number): string =>
  `${share >= 1e-3 ? (100 * share).toFixed(2) : (100 * share).toPrecision(2)}%`;

function varianceTable(variances: Float64Array, total: number): DescriptionTable {
  let sum = 0;
  return {
    title: "Variance by component",
    headings: ["Component", "Eigenvalue", "Share", "Cumulative"],
    rows: Array.from(variances, (value, k) => {
      sum += value;
      return [k + 1, value, percent(value / total), percent(sum / total)];
    }),
  };
}

function curveCharts({ mean, derivative }: Analysis, expansion: Expansion, suffix: string): Chart[] {
  const x = chartAxis(mean);
  const yLabel = derivative > 0 ? `Derivative ${derivative}` : "Value";
  const centre = mean.evaluate(x.values);
  const shown = valuesAt(leading(expansion, MOST_LINES), x.values);
  const lines = Array.from({ length: shown.rows }, (_, k) => ({
    name: `Component ${k + 1}`,
    values: rowOf(shown, k),
  }));
  const moved = (k: number, deviations: number): Float64Array =>
    centre.map((value, j) => value + deviations * Math.sqrt(expansion.variances[k]) * lines[k].values[j]);
  const modes = lines.slice(0, MOST_MODES).map(({ name }, k) => ({
    title: `Effect of ${name.toLowerCase()}${suffix}`,
    note: "The mean, and the curves whose score is two standard deviations above and below it.",
    x,
    yLabel,
    series: [
      { name: "Mean", values: centre },
      { name: "High score", values: moved(k, 2) },
      { name: "Low score", values: moved(k, -2) },
    ],
  }));
  return [
    { title: `Mean${suffix}`, x, yLabel, series: [{ name: "Mean", values: centre }] },
    {
      title: `Eigenfunctions${suffix}`,
      note: "The shapes in which the curves depart from their mean, the most important first.",
      x,
      yLabel: "Eigenfunction",
      series: lines,
    },
    ...modes,
  ];
}

/** `name` tells the curve from others in the same report. */
export function describeAnalysis(analysis: Analysis, name = ""): Required<Description> {
  const { expansion, components, totalVariance, mean } = analysis;
  const kept = leading(expansion, components);
  const axis = chartAxis(mean, SURFACE_POINTS);
  const values = covarianceOf(expansion).evaluate(axis.values, axis.values);
  const facts = [{ label: "Components", value: components }, ...methodFacts(analysis)];
  const suffix = name && `: ${name}`;
  const table = varianceTable(kept.variances, totalVariance);
  return {
    facts: name ? prefixed(name, facts) : facts,
    charts: curveCharts(analysis, kept, suffix),
    surfaces: [{ title: `Covariance${suffix}`, x: axis, y: axis, values }],
    tables: [{ ...table, title: table.title + suffix }],
  };
}

export function describeEach(names: readonly string[], analyses: readonly Analysis[]): Description {
  const each = analyses.map((analysis, p) => describeAnalysis(analysis, names[p]));
  return {
    facts: each.flatMap(({ facts }) => facts),
    charts: each.flatMap(({ charts }) => charts),
    surfaces: each.flatMap(({ surfaces }) => surfaces),
    tables: each.flatMap(({ tables }) => tables),
  };
}

export function describeJoint(
  names: readonly string[],
  analyses: readonly Analysis[],
  joining: Joining,
): Description {
  const parts = jointParts(analyses, joining);
  const table = varianceTable(joining.variances, joining.totalVariance);
  return {
    facts: [
      { label: "Joint components", value: joining.variances.length },
      ...analyses.flatMap((one, p) => prefixed(names[p], methodFacts(one))),
    ],
    charts: analyses.flatMap((one, p) => curveCharts(one, parts[p], `: ${names[p]}`)),
    tables: [
      {
        ...table,
        note: "The last columns say how much of each component lies in each curve.",
        headings: [...table.headings, ...names],
        rows: table.rows.map((row, k) => [...row, ...parts.map(({ portions }) => percent(portions[k]))]),
      },
    ],
  };
}

/** Adds the samples' first two scores, or their only one. */
export function withScores(
  description: Description,
  scores: Matrix,
  samples: readonly string[] | null,
): Description {
  const columns = transpose(scores);
  const single = columns.rows === 1;
  const across = single ? new Float64Array(scores.rows).map((_, i) => i + 1) : rowOf(columns, 0);
  const series: Series = { name: "Samples", values: rowOf(columns, single ? 0 : 1), points: samples ?? true };
  const chart = {
    title: "Scores",
    note: "One point a sample. Those far from the rest have unusual curves.",
    x: { label: single ? "Sample" : "Component 1", values: across },
    yLabel: `Component ${single ? 1 : 2}`,
    series: [series],
  };
  return { ...description, charts: [...(description.charts ?? []), chart] };
}
