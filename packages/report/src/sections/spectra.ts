import type { Spectra } from "@foldwise/core";
import { columnsOf, observedMeans } from "@foldwise/core/toolkit";
import { rowOf } from "@foldwise/linalg";
import { note, panel, panels, section, spec } from "../blocks.js";
import { counted, specText } from "../format.js";
import { type Content, html } from "../markup.js";
import { createFrame } from "../plot/frame.js";
import { band, line } from "../plot/lines.js";
import { largestRows } from "../plot/scatter.js";
import { isBlend, type Study, variableAxis } from "../study.js";

const [TYPICAL, EXTREME] = [35, 5];
const MOST_CURVES = 4;

type Curves = Pick<Spectra, "x" | "axis">;

/** Rows evenly spread over the ranks of the response, and those farthest from the mean spectrum. */
function chooseRows({ data, ranks: values }: Study, { x }: Curves): number[] {
  const ranks = data.classes ?? values;
  const order = Array.from(ranks, (_, row) => row).sort((a, b) => ranks[a] - ranks[b]);
  if (x.rows <= TYPICAL + EXTREME) return order;
  const mean = observedMeans(x, null, order);
  const distances = new Float64Array(x.rows).map((_, row) =>
    rowOf(x, row).reduce((sum, value, k) => sum + ((value - mean[k]) ** 2 || 0), 0),
  );
  const typical = Array.from(
    { length: TYPICAL },
    (_, i) => order[Math.round((i * (x.rows - 1)) / (TYPICAL - 1))],
  );
  return [...new Set([...typical, ...largestRows(distances, EXTREME)])];
}

function spectraPlot(study: Study, spectra: Curves, label: string): Content {
  const { x } = spectra;
  const [low, high] = [rowOf(x, 0).slice(), rowOf(x, 0).slice()];
  for (let i = 0; i < x.data.length; i++) {
    const k = i % x.columns;
    if (x.data[i] < low[k] || Number.isNaN(low[k])) low[k] = x.data[i];
    if (x.data[i] > high[k] || Number.isNaN(high[k])) high[k] = x.data[i];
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

/** The curves to draw, each with its name where there are several predictors. */
function curvesOf(spectra: Spectra): { suffix: string; curves: () => Curves }[] {
  if (!spectra.parts) return [{ suffix: "", curves: () => spectra }];
  return spectra.parts
    .filter((part) => part.kind === "curve")
    .map((part) => ({
      suffix: `: ${part.name}`,
      curves: () => ({ x: columnsOf(spectra.x, part), axis: part.axis }),
    }));
}

export function spectraSection(study: Study): Content {
  const { data, preprocessed, model } = study;
  const { steps } = model.method;
  const [raw, after] = [data, preprocessed].map(curvesOf);
  if (raw.length === 0) return null;
  const thinning =
    `The grey band spans all ${counted(data.x.rows, "spectrum", "spectra")}. The lines are ${TYPICAL} spread over the ` +
    `${data.classes ? "classes" : `range of ${study.rankName}`}, and the ${EXTREME} farthest from the mean.`;
  return section("Spectra", [
    panels([
      raw
        .slice(0, MOST_CURVES)
        .map(({ suffix, curves }) =>
          panel(
            `Raw${suffix}`,
            spectraPlot(study, curves(), "Signal as measured"),
            steps.length === 0 &&
              (isBlend(study)
                ? "Each member of the blend has its own preprocessing."
                : "The model uses no preprocessing steps."),
          ),
        ),
      steps.length > 0 &&
        after
          .slice(0, MOST_CURVES)
          .map(({ suffix, curves }) =>
            panel(
              `Preprocessed${suffix}`,
              spectraPlot(study, curves(), "Preprocessed signal"),
              spec(specText(steps)),
            ),
          ),
    ]),
    data.x.rows > TYPICAL + EXTREME && note(thinning),
    raw.length > MOST_CURVES && note(`Only the first ${MOST_CURVES} of ${raw.length} curves are plotted.`),
  ]);
}
