import type { Chart, CurvePart, Description, SurfaceChart } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { describeEffects, percent, rounded } from "../effects/describe.js";
import type { EffectTable } from "../effects/fitted.js";
import { mixingFacts } from "../posterior/mixing.js";
import type { Findings } from "./findings.js";
import type { HierarchicalFosrSettings } from "./settings.js";
import type { HierarchicalFosrFitted } from "./types.js";

const MOST_SUBJECTS_DRAWN = 8;

export function describeHierarchical(
  fitted: HierarchicalFosrFitted,
  { responses, curves }: EffectTable,
  findings: Findings,
  settings: HierarchicalFosrSettings,
): Description {
  const { charts, tables } = describeEffects(fitted, responses, settings);
  const inference =
    settings.inference === "gibbs"
      ? [
          { label: "Inference", value: `Gibbs sampling, ${settings.chains} × ${settings.draws} draws` },
          ...mixingFacts(fitted.mixing),
        ]
      : [
          { label: "Inference", value: `variational Bayes, ${findings.bounds.length} cycles` },
          { label: "Converged", value: fitted.converged ? "yes" : "no" },
        ];
  const covariance = fitted.residualCovariance();
  return {
    facts: [
      { label: "Subjects", value: findings.labels.length },
      { label: "Curves", value: findings.curves },
      ...(findings.gaps > 0 ? [{ label: "Missing values", value: findings.gaps }] : []),
      ...responses.flatMap(({ name }, m) => [
        { label: `Splines for ${name}`, value: curves[m][0].basis.size },
        { label: `Ridge share for ${name}`, value: rounded(findings.ridgeShares[m]) },
        { label: `Variance of ${name} explained`, value: percent(rounded(fitted.varianceExplained(name))) },
      ]),
      ...inference,
    ],
    charts: [...charts, ...responses.map((curve) => subjectChart(fitted, curve))],
    surfaces: responses.map(({ name, axis, start, size }): SurfaceChart => {
      const values = zeros(size, size);
      for (let t = 0; t < size; t++) {
        const at = (start + t) * covariance.columns + start;
        values.data.set(covariance.data.subarray(at, at + size), t * size);
      }
      const along = { label: `Axis of ${name}`, values: axis };
      const note = "How a curve's departures from its subject's own curve go together.";
      return { title: `Residual covariance of ${name}`, note, x: along, y: along, values };
    }),
    tables,
  };
}

function subjectChart(fitted: HierarchicalFosrFitted, { name, axis }: CurvePart): Chart {
  const all = Object.entries(fitted.subjects(name))
    .map(([label, curve]) => ({ name: label, values: curve.evaluate(axis) }))
    .map((series) => ({ series, height: series.values.reduce((sum, value) => sum + value) }))
    .sort((a, b) => a.height - b.height);
  const count = Math.min(all.length, MOST_SUBJECTS_DRAWN);
  return {
    title: `Subjects' own curves of ${name}`,
    note: `${count} of ${all.length}, from the lowest on average to the highest.`,
    x: { label: `Axis of ${name}`, values: axis },
    yLabel: name,
    series: Array.from(
      { length: count },
      (_, k) => all[Math.round((k * (all.length - 1)) / (count - 1))].series,
    ),
  };
}
