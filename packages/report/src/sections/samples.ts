import type { DataSet, Diagnosis } from "@foldwise/core";
import { note, panel, panels, section, table } from "../blocks.js";
import { beyondLimits } from "../distances.js";
import { counted, figure, percent } from "../format.js";
import { type Content, html } from "../markup.js";
import { ALERT, legend, MAIN } from "../plot/colours.js";
import { type Axis, createFrame, extentOf } from "../plot/frame.js";
import { largestRows, type Naming, scatter } from "../plot/scatter.js";
import { columnOf, type Study } from "../study.js";

const MOST_LISTED = 10;
const FLAG_NAMES = { none: "–", t2: "T²", q: "Q", both: "T² and Q" };

function scoresPanel(study: Study, { t2, scores, space }: Diagnosis, xShares: Float64Array): Content {
  const { colouring } = study;
  const noun = space === "own" ? "Component" : "Principal component";
  const axisOf = (a: number): Axis & { values: Float64Array[] } => ({
    label: `${noun} ${a + 1} (${percent(xShares[a])} of X)`,
    values: [columnOf(scores, a)],
  });
  const single = scores.columns === 1;
  const rows = { label: "Row", values: [t2.map((_, row) => row + 1)], kind: "whole" as const };
  const [across, up] = single ? [rows, axisOf(0)] : [axisOf(0), axisOf(1)];
  const frame = createFrame(across, up);
  const { dots, remark } = scatter(
    frame,
    { x: across.values[0], y: up.values[0], colouring, unusual: t2 },
    study,
  );
  return panel(
    "Scores (fit)",
    [frame.draw(dots), colouring.legend],
    ["Samples that lie close together look alike to the model.", remark],
  );
}

/** A few far samples would crush the rest into a corner, so a long axis goes by square roots. */
function distanceAxis(name: string, values: Float64Array, limit: number | null): Axis {
  const long = limit !== null && extentOf([values])[1] > 4 * limit;
  const label = long ? `${name} (square-root scale)` : name;
  return { label, values: [values, [0, 1.1 * (limit ?? 0)]], kind: long ? "root" : "linear" };
}

/** Each row's larger distance, in units of its limit. */
function unusualness({ t2, q, limits }: Diagnosis): Float64Array {
  const over = (value: number, limit: number | null): number => (limit ? value / limit : 0);
  return t2.map((value, row) => Math.max(over(value, limits.t2), over(q[row], limits.q)));
}

export function distancesPanel(study: Naming, diagnostics: Diagnosis, source: string): Content {
  const { t2, q, limits, flags, confidence } = diagnostics;
  const unusual = unusualness(diagnostics);
  const frame = createFrame(
    distanceAxis("Hotelling's T²", t2, limits.t2),
    distanceAxis("Q residual", q, limits.q),
  );
  const colouring = {
    of: (row: number): string => (flags[row] === "none" ? MAIN : ALERT),
    legend: legend([
      ["Within both limits", MAIN],
      ["Beyond a limit", ALERT],
    ]),
  };
  const { dots, remark } = scatter(frame, { x: t2, y: q, colouring, unusual }, study);
  const label = `${100 * confidence}% limit`;
  const rules = [
    limits.t2 !== null && frame.rule("x", limits.t2, label),
    limits.q !== null && frame.rule("y", limits.q, label),
  ];
  const missing =
    rules.includes(false) && " A limit is missing because there are too few samples for so many components.";
  return panel(
    `T² and Q (${source})`,
    [frame.draw([dots, rules]), colouring.legend],
    [
      "T² is how extreme a spectrum is within the model; Q is how much of it the model leaves out.",
      missing,
      remark,
    ],
  );
}

export function flaggedTable(
  { nameOf, data }: Naming & { readonly data: DataSet },
  diagnostics: Diagnosis,
): Content {
  const { t2, q, leverage, limits, flags, confidence } = diagnostics;
  const { count, of } = beyondLimits(data, diagnostics);
  if (count === 0) return note("No spectrum is beyond a limit.");
  const unusual = unusualness(diagnostics).map((value, row) => (data.weights?.[row] === 0 ? 0 : value));
  const rows = largestRows(unusual, Math.min(count, MOST_LISTED)).map((row) => [
    nameOf(row),
    FLAG_NAMES[flags[row]],
    ...[t2, q, leverage].map((values) => figure(values[row])),
  ]);
  const last = ["Limit", "", ...[limits.t2, limits.q, limits.leverage].map(figure)].map(
    (cell) => html`<b>${cell}</b>`,
  );
  return [
    html`<h3>Farthest beyond the limits</h3>`,
    table(["Sample", "Beyond", "T²", "Q", "Leverage"], [...rows, last], 2),
    note(
      `Beyond a limit: ${count} of ${counted(of, "spectrum", "spectra")} (${percent(count / of)}). About ${Math.round(100 * (1 - confidence))}% ` +
        "of normally distributed spectra exceed each limit by chance, and more of a mixed set, so a flag is a reason to look, not to delete.",
    ),
  ];
}

export function samplesSection(study: Study): Content {
  const { diagnosis, lack } = study.distances;
  const { space } = study.model;
  if (!diagnosis || space.kind === "none") return lack && section("Samples", note(lack));
  return section("Samples", [
    note([
      "These are the calibration spectra, in the model fitted to all of them.",
      diagnosis.space === "principal" &&
        ` Distances are measured in ${counted(diagnosis.components, "principal component")} of the ${study.model.method.steps.length > 0 ? "preprocessed" : "raw"} spectra.`,
    ]),
    panels([scoresPanel(study, diagnosis, space.xShares), distancesPanel(study, diagnosis, "fit")]),
    flaggedTable(study, diagnosis),
  ]);
}
