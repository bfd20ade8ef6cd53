import type { Spectra } from "@foldwise/core";
import { rowOf } from "@foldwise/linalg";
import { note, panel, panels, section, spec } from "../blocks.js";
import { counted, specText } from "../format.js";
import { type Content, html } from "../markup.js";
import { createFrame } from "../plot/frame.js";
import { band, line } from "../plot/lines.js";
import { largestRows } from "../plot/scatter.js";
import { columnOf, type Study, variableAxis } from "../study.js";

const [TYPICAL, EXTREME] = [35, 5];

/** Rows evenly spread over the ranks of the response, and those farthest from the mean spectrum. */
function chooseRows({ data }: Study, { x }: Spectra): number[] {
  const ranks = data.classes ?? columnOf(data.y, 0);
  const order = Array.from(ranks, (_, row) => row).sort((a, b) => ranks[a] - ranks[b]);
  if (x.rows <= TYPICAL + EXTREME) return order;
  const mean = new Float64Array(x.columns);
  for (let i = 0; i < x.data.length; i++) mean[i % x.columns] += x.data[i] / x.rows;
  const distances = new Float64Array(x.rows).map((_, row) =>
    rowOf(x, row).reduce((sum, value, k) => sum + (value - mean[k]) ** 2, 0),
  );
  const typical = Array.from(
    { length: TYPICAL },
    (_, i) => order[Math.round((i * (x.rows - 1)) / (TYPICAL - 1))],
  );
  return [...new Set([...typical, ...largestRows(distances, EXTREME)])];
}

function spectraPlot(study: Study, spectra: Spectra, label: string): Content {
  const { x } = spectra;
  const [low, high] = [rowOf(x, 0).slice(), rowOf(x, 0).slice()];
  for (let i = 0; i < x.data.length; i++) {
    const k = i % x.columns;
    low[k] = Math.min(low[k], x.data[i]);
    high[k] = Math.max(high[k], x.data[i]);
  }
  const axis = variableAxis(study, spectra);
  const frame = createFrame(axis, { label, values: [low, high] });
  const lines = chooseRows(study, spectra).map((row) =>
    line(frame, axis.at, rowOf(x, row), study.colouring.of(row)),
  );
  return [
    frame.draw(html`${band(frame, axis.at, low, high)}<g class="many">${lines}</g>`),
    study.colouring.legend,
  ];
}

export function spectraSection(study: Study): Content {
  const { data, preprocessed, model } = study;
  const { steps } = model.method;
  const thinning =
    `The grey band spans all ${counted(data.x.rows, "spectrum", "spectra")}. The lines are ${TYPICAL} spread over the ` +
    `${data.classes ? "classes" : `range of ${model.responses[0]}`}, and the ${EXTREME} farthest from the mean.`;
  return section("Spectra", [
    panels([
      panel(
        "Raw",
        spectraPlot(study, data, "Signal as measured"),
        steps.length === 0 && "The model uses no preprocessing steps.",
      ),
      steps.length > 0 &&
        panel("Preprocessed", spectraPlot(study, preprocessed, "Preprocessed signal"), spec(specText(steps))),
    ]),
    data.x.rows > TYPICAL + EXTREME && note(thinning),
  ]);
}
