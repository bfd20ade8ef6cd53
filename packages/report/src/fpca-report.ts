import type { Description, Spectra, SpectraInput, Warning } from "@foldwise/core";
import { columnsOf, partsOf, toSpectra } from "@foldwise/core/toolkit";
import { rowOf } from "@foldwise/linalg";
import { note, pairs, panel, panels, section } from "./blocks.js";
import { describedBlocks } from "./described.js";
import { counted, percent } from "./format.js";
import { type Content, html } from "./markup.js";
import { page } from "./page.js";
import { MAIN } from "./plot/colours.js";
import { createFrame } from "./plot/frame.js";
import { line } from "./plot/lines.js";
import type { ReportSettings } from "./types.js";

export interface FpcaReportInput {
  readonly title: string;
  /** The curves that were analysed. */
  readonly data: SpectraInput;
  /** What `fpca` or `jointFpca` of `@foldwise/functional` returned for them. */
  readonly result: {
    readonly shares: ArrayLike<number>;
    readonly warnings: readonly Warning[];
    describe(): Description;
  };
  readonly settings?: ReportSettings;
  /** Such as "nm" or "days". */
  readonly axisUnit?: string | null;
  /** Shown beside those of the result. */
  readonly warnings?: readonly Warning[];
}

/** These bound the size of the file. */
const [MOST_LINES, MOST_CURVES] = [60, 6];

/** Mean, eigenfunctions and scores as one HTML document that needs no network and no other file. */
export function renderFpcaReport(input: FpcaReportInput): string {
  const { title, result, settings = {}, axisUnit, warnings = [] } = input;
  const spectra = toSpectra(input.data, { gaps: true });
  const axisLabel = axisUnit && !spectra.parts ? `Axis (${axisUnit})` : "Axis";
  const { facts, charts = [], surfaces = [], tables = [] } = result.describe();
  const labelled = <Side extends { readonly label: string }>(side: Side): Side =>
    side.label === "Axis" ? { ...side, label: axisLabel } : side;
  const shown = {
    facts: [],
    charts: charts.map((chart) => ({ ...chart, x: chart.x && labelled(chart.x) })),
    surfaces: surfaces.map((surface) => ({ ...surface, x: labelled(surface.x), y: labelled(surface.y) })),
  };
  const messages = [...new Set([...warnings, ...result.warnings].map(({ message }) => message))];
  const { length } = result.shares;
  const held = percent(Array.from(result.shares).reduce((sum, share) => sum + share, 0));
  const values = Object.entries(settings.values ?? {}).map(([name, value]) => [name, String(value)] as const);
  return page("report", title, [
    section("Summary", [
      html`<p>${counted(length, "component")} of ${counted(spectra.x.rows, "sample")} ${length === 1 ? "holds" : "hold"} ${held} of the variance.</p>`,
      describedBlocks({ facts }),
    ]),
    messages.length > 0 &&
      section(
        "Warnings",
        html`<ul class="warnings">${messages.map((message) => html`<li>${message}</li>`)}</ul>`,
      ),
    section("Mean, eigenfunctions and scores", describedBlocks({ ...shown, tables })),
    curvesSection(spectra, axisLabel),
    (settings.command || values.length > 0) &&
      section("Settings", [settings.command && html`<pre>${settings.command}</pre>`, pairs(values)]),
  ]).text;
}

function curvesSection({ x, axis, parts }: Spectra, axisLabel: string): Content {
  const count = Math.min(x.rows, MOST_LINES);
  const rows = Array.from({ length: count }, (_, i) => Math.floor((i * x.rows) / count));
  const curves = partsOf({ axis, parts, variableNames: null }, x.columns, "curve").filter(
    (part) => part.kind === "curve",
  );
  const plots = curves.slice(0, MOST_CURVES).map((part) => {
    const own = columnsOf(x, part);
    const drawn = rows.map((row) => rowOf(own, row));
    const frame = createFrame(
      { label: axisLabel, values: [part.axis], tight: true },
      { label: "Value", values: drawn },
    );
    const gaps = own.data.reduce((sum, value) => sum + Number(Number.isNaN(value)), 0);
    return panel(
      parts ? part.name : "As analysed",
      frame.draw(html`<g class="many">${drawn.map((values) => line(frame, part.axis, values, MAIN))}</g>`),
      `${counted(own.data.length - gaps, "value")} at ${counted(part.size, "point")}${gaps > 0 ? `, and ${counted(gaps, "gap")}, which the lines run across` : ""}.`,
    );
  });
  return section("Curves", [
    panels(plots),
    count < x.rows && note(`The lines are ${count} samples, spread evenly through the data.`),
    curves.length > MOST_CURVES &&
      note(`Only the first ${MOST_CURVES} of ${curves.length} curves are plotted.`),
  ]);
}
