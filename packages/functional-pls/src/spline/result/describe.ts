import type { Chart, DescribeContext, Description, DescriptionTable } from "@foldwise/core";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import type { RobustSparseFplsFitted, SplineCandidate, SplineFitted, SplineScore } from "../types.js";
import { describeCases } from "./describe-cases.js";

export interface Presentation {
  /** The name of the tuning score. */
  readonly criterion: string;
  /** Whether the slope can be exactly 0 on part of the axis. */
  readonly localised: boolean;
}

const CURVE_POINTS = 501;
const MOST_WEIGHT_FUNCTIONS = 3;
const SETTING_LABELS: Record<keyof SplineCandidate, string> = {
  basisSize: "B-splines",
  sparsity: "Sparsity",
  penalty: "Penalty",
  roughness: "Roughness",
};

const rounded = (value: number): number => Number(value.toPrecision(6));

function settingsOf(candidate: SplineCandidate): { label: string; value: number }[] {
  return Object.entries(SETTING_LABELS).flatMap(([name, label]) => {
    const value = candidate[name as keyof SplineCandidate];
    return value === undefined ? [] : [{ label, value: rounded(value) }];
  });
}

export function describeFit(
  fitted: SplineFitted & Partial<RobustSparseFplsFitted>,
  { criterion, localised }: Presentation,
  context: DescribeContext,
): Description {
  const { components } = context;
  const details = fitted.details(components);
  const { converged, iterations, degreesOfFreedom, basisSize } = details;
  const facts: Description["facts"][number][] = settingsOf(details);
  if (fitted.activeCoordinates)
    facts.push({
      label: "Active coordinates",
      value: `${fitted.activeCoordinates(components).length} of ${basisSize}`,
    });
  if (degreesOfFreedom !== undefined)
    facts.push({ label: "Degrees of freedom, with the intercept", value: degreesOfFreedom });
  if (iterations > 0) {
    const spent = `after ${iterations} iteration${iterations === 1 ? "" : "s"}`;
    facts.push({ label: "Converged", value: converged ? `yes, ${spent}` : `no, stopped ${spent}` });
  }
  const parts: Description[] = [
    { facts, charts: functionCharts(fitted, context) },
    ...(localised ? [describeBands(fitted, components)] : []),
    ...(fitted.caseWeights ? [describeCases(fitted.caseWeights(components))] : []),
    ...(fitted.tuning.length > 0 ? [describeTuning(fitted, criterion, components)] : []),
  ];
  return {
    facts: parts.flatMap((part) => part.facts),
    charts: parts.flatMap((part) => part.charts ?? []),
    tables: parts.flatMap((part) => part.tables ?? []),
  };
}

function functionCharts(fitted: SplineFitted, { components, responses }: DescribeContext): Chart[] {
  const slope = fitted.slope(components);
  const x = { label: "Axis", values: evenlySpaced(...slope.domain, CURVE_POINTS) };
  const slopeChart: Chart = {
    title: `Slope function: ${responses[0]}`,
    note: "A prediction is the intercept plus the integral of the curve times this function.",
    x,
    yLabel: "β(t)",
    series: [{ name: responses[0], values: slope.evaluate(x.values) }],
  };
  const series = fitted
    .weights(components)
    .slice(0, MOST_WEIGHT_FUNCTIONS)
    .map((curve, a) => ({ name: `Component ${a + 1}`, values: curve.evaluate(x.values) }));
  return [
    slopeChart,
    ...(series.length > 0 ? [{ title: "First weight functions", x, yLabel: "Weight", series }] : []),
  ];
}

function describeBands(fitted: SplineFitted, components: number): Description {
  const [low, high] = fitted.slope(components).domain;
  const regions = fitted.regions(components);
  const percentages = regions.map(({ from, to }) => (100 * (to - from)) / (high - low));
  const table: DescriptionTable = {
    title: "Active bands",
    note: "The slope function is exactly 0 everywhere else.",
    headings: ["From", "To", "Share of the axis (%)"],
    rows: regions.map(({ from, to }, i) => [`${rounded(from)}`, `${rounded(to)}`, percentages[i]]),
  };
  return {
    facts: [
      {
        label: "Active bands",
        value: table.rows.map(([from, to]) => `${from} to ${to}`).join(", ") || "none",
      },
      {
        label: "Active share of the axis",
        value: `${percentages.reduce((sum, part) => sum + part, 0).toFixed(1)}%`,
      },
    ],
    tables: regions.length > 0 ? [table] : [],
  };
}

function describeTuning(fitted: SplineFitted, criterion: string, components: number): Description {
  const isUsed = (row: SplineScore): boolean => {
    const used = settingsOf(fitted.details(row.components));
    return settingsOf(row).every(({ value }, i) => value === used[i].value);
  };
  const winners = fitted.tuning.filter(isUsed).sort((a, b) => a.components - b.components);
  const own = winners.find((row) => row.components === components);
  if (winners.length === 0) return { facts: [] };
  const table: DescriptionTable = {
    title: "Tuning",
    note: "The best settings for each component count.",
    headings: ["Components", ...settingsOf(winners[0]).map(({ label }) => label), criterion],
    rows: winners.map((row) => [row.components, ...settingsOf(row).map(({ value }) => value), row.score]),
  };
  return { facts: own ? [{ label: criterion, value: own.score }] : [], tables: [table] };
}
