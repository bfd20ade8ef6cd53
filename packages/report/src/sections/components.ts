import { rowOf } from "@foldwise/linalg";
import { mean } from "d3-array";
import { panel, panels, section } from "../blocks.js";
import { counted, figure, percent } from "../format.js";
import { type Content, html } from "../markup.js";
import { category, legend } from "../plot/colours.js";
import { createFrame } from "../plot/frame.js";
import { dot, line } from "../plot/lines.js";
import type { Study } from "../study.js";

type Curve = readonly [name: string, values: readonly number[]];

/** Paths longer than this are drawn as lines alone. */
const MOST_DOTS = 100;

function pathPlot(
  { components, countBy, validation: { path } }: Study,
  label: string,
  curves: readonly Curve[],
): Content {
  const counts = curves[0][1].map((_, count) => count);
  const position = (count: number): string =>
    path ? `${path.name} ${path.labels[count - 1] ?? "none"}` : counted(count, "component");
  const frame = createFrame(
    {
      label: path ? `${path.name}, from the simplest model` : "Components",
      values: [counts],
      kind: "whole",
      tight: true,
    },
    { label, values: [[0], ...curves.map(([, values]) => values)] },
  );
  const marks = curves.map(([name, values], index) => {
    const dots = values.map((value, count) =>
      dot(frame, count, value, `${name}, ${position(count)}: ${figure(value)}`),
    );
    return html`${line(frame, counts, values, category(index))}<g fill="${category(index)}">${dots.length <= MOST_DOTS && dots}</g>`;
  });
  return [
    frame.draw([
      marks,
      frame.rule(
        "x",
        components,
        `${countBy === "given" ? "given" : "chosen"}: ${path?.labels[components - 1] ?? components}`,
      ),
    ]),
    curves.length > 1 && legend(curves.map(([name], index) => [name, category(index)])),
  ];
}

function errorPanels(study: Study): Content {
  const { classification, rmsecv, relativeError, minimum } = study.validation;
  const best = `Of those tried, ${minimum} has the least error; 0 is the model that ignores the spectra.`;
  if (classification) {
    const missed = classification.balancedAccuracy.map((share) => 100 * (1 - share));
    return panel(
      "Cross-validated error",
      pathPlot(study, "100 − balanced accuracy (%)", [["Error", missed]]),
      best,
    );
  }
  const { curves } = study.validation;
  if (curves)
    return panel(
      "Cross-validated error",
      pathPlot(
        study,
        "RMSECV",
        curves.map((curve) => [curve.name, curve.rmsecv]),
      ),
      best,
    );
  const several = study.plotted.length > 1;
  return [
    several &&
      panel(
        "Cross-validated error: all responses",
        pathPlot(study, "Mean RMSECV / deviation", [["Error", relativeError]]),
        best,
      ),
    study.plotted.map((name, m) =>
      panel(
        `Cross-validated error: ${name}`,
        pathPlot(study, `RMSECV, ${name}`, [["RMSECV", rmsecv.map((row) => row[m])]]),
        !several && best,
      ),
    ),
  ];
}

function variancePanel(study: Study): Content {
  const { model, components, data } = study;
  const { space, responses } = model;
  if (space.kind !== "own") return null;
  const { xShares, yShares } = space;
  /** For each count from 0. Counts beyond the last component repeat its share. */
  const cumulative = (shares: ArrayLike<number>): number[] => {
    const sums = [0];
    for (let a = 0; a < model.maxComponents; a++) sums.push(Math.min(1, sums[a] + (shares[a] ?? 0)));
    return sums;
  };
  const name = data.classes ? "Classes (mean)" : responses.length > 1 ? "Responses (mean)" : responses[0];
  const shares: Curve[] = [["Spectra", cumulative(xShares)]];
  if (yShares) shares.push([name, cumulative(xShares.map((_, a) => mean(rowOf(yShares, a)) ?? 0))]);
  const curves = shares.map(([label, values]): Curve => [label, values.map((share) => 100 * share)]);
  const figures = shares.map(([label, values]) => `${label}: ${percent(values[components])}.`);
  return panel(
    "Explained variance (fit)",
    pathPlot(study, "Explained variance (%)", curves),
    `In the fit to all samples. ${figures.join(" ")}`,
  );
}

export function componentsSection(study: Study): Content {
  if (study.validation.path && study.validation.maxComponents === 1) return null;
  return section(
    study.validation.path ? "Choice of model" : "Number of components",
    panels([errorPanels(study), variancePanel(study)]),
  );
}
