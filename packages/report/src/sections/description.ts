// What an estimator says of its own fit, whoever wrote it.
import type { Chart } from "@foldwise/core";
import { note, pairs, panel, panels, section } from "../blocks.js";
import { clip, figure } from "../format.js";
import type { Content } from "../markup.js";
import { category, legend } from "../plot/colours.js";
import { createFrame } from "../plot/frame.js";
import { line } from "../plot/lines.js";
import { type Study, variableAxis } from "../study.js";

/** These bound the size of the file. */
const MOST_CHARTS = 24;
const MOST_SERIES = 10;
const MOST_TEXT = 2000;

function chartPanel(study: Study, { title, note: caption, x, yLabel, series }: Chart): Content {
  const shown = series.slice(0, MOST_SERIES);
  const variables = variableAxis(study, study.preprocessed);
  const at = Float64Array.from(x?.values ?? variables.at);
  const frame = createFrame(x ? { label: x.label, values: [at], tight: true } : variables, {
    label: yLabel,
    values: shown.map(({ values }) => Float64Array.from(values)),
  });
  const lines = shown.map(({ values }, index) => line(frame, at, values, category(index)));
  const key = shown.length > 1 && legend(shown.map(({ name }, index) => [name, category(index)]));
  return panel(
    title,
    [frame.draw(lines), key],
    [
      caption ?? "",
      series.length > MOST_SERIES && ` The first ${MOST_SERIES} of ${series.length} are shown.`,
    ],
  );
}

export function descriptionSection(study: Study): Content {
  const description = study.model.describe();
  if (!description) return null;
  const { facts, charts = [] } = description;
  const text = (value: string | number): string =>
    typeof value === "number" && !Number.isInteger(value) ? figure(value) : clip(String(value), MOST_TEXT);
  return section("The fitted model", [
    pairs(facts.map(({ label, value }) => [label, text(value)])),
    panels(charts.slice(0, MOST_CHARTS).map((chart) => chartPanel(study, chart))),
    charts.length > MOST_CHARTS && note(`The first ${MOST_CHARTS} of ${charts.length} plots are shown.`),
  ]);
}
