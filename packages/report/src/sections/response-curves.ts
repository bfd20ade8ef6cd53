import type { CurvePart } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { rowOf } from "@foldwise/linalg";
import { note, panel, panels, section } from "../blocks.js";
import { type Content, html } from "../markup.js";
import { ALERT, category, legend, MAIN } from "../plot/colours.js";
import { createFrame } from "../plot/frame.js";
import { line } from "../plot/lines.js";
import { MOST_PLOTTED, type Study } from "../study.js";

const EXAMPLES = [
  ["Best", 0],
  ["Median", 0.5],
  ["Worst", 1],
] as const;

function examplesPanel(study: Study, part: CurvePart): Content {
  const [measured, predicted] = [study.data.y, study.predicted].map((matrix) => columnsOf(matrix, part));
  const errors = Array.from({ length: measured.rows }, (_, row) => {
    const squares = rowOf(measured, row)
      .map((value, k) => (predicted.data[row * part.size + k] - value) ** 2)
      .filter(Number.isFinite);
    return { row, error: squares.reduce((sum, square) => sum + square, 0) / squares.length };
  });
  const ranked = errors.filter(({ error }) => error >= 0).sort((a, b) => a.error - b.error);
  const rows = EXAMPLES.map(([, share]) => ranked[Math.round(share * (ranked.length - 1))].row);
  const frame = createFrame(
    { label: "Position", values: [part.axis], tight: true },
    { label: part.name, values: rows.flatMap((row) => [rowOf(measured, row), rowOf(predicted, row)]) },
  );
  const marks = rows.map(
    (row, index) =>
      html`${line(frame, part.axis, rowOf(measured, row), category(index))}<g stroke-dasharray="5 4">${line(frame, part.axis, rowOf(predicted, row), category(index))}</g>`,
  );
  const key = legend(
    rows.map((row, index) => [`${EXAMPLES[index][0]}: ${study.nameOf(row)}`, category(index)]),
  );
  return panel(
    `Measured and predicted: ${part.name}`,
    [frame.draw(marks), key],
    "The dashed lines are the predictions.",
  );
}

function errorPanel({ validation, components }: Study, { name, axis, start, size }: CurvePart): Content {
  const [own, mean] = [components, 0].map((count) => validation.rmsecv[count].slice(start, start + size));
  const frame = createFrame(
    { label: "Position", values: [axis], tight: true },
    { label: "RMSECV", values: [own, mean, [0]] },
  );
  const key = legend([
    ["The model", MAIN],
    ["The mean curve", ALERT],
  ]);
  return panel(
    `Error along the curve: ${name}`,
    [frame.draw([line(frame, axis, mean, ALERT), line(frame, axis, own, MAIN)]), key],
    "The predictors help where the model's line is the lower.",
  );
}

export function responseCurvesSection(study: Study): Content {
  const parts = study.data.responseParts;
  if (!parts) return null;
  return section("Out-of-fold predictions", [
    panels(parts.slice(0, MOST_PLOTTED).map((part) => [examplesPanel(study, part), errorPanel(study, part)])),
    note([
      "Each curve is predicted by the model fitted without its fold.",
      parts.length > MOST_PLOTTED &&
        ` Only the first ${MOST_PLOTTED} of ${parts.length} responses are plotted.`,
    ]),
  ]);
}
