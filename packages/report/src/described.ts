// A `Description`, whoever wrote it, as blocks of a page.
import type { Chart, Description, DescriptionTable, Series, SurfaceChart } from "@foldwise/core";
import { note, pairs, panel, panels, table } from "./blocks.js";
import { clip, figure } from "./format.js";
import { type Content, html } from "./markup.js";
import { category, legend } from "./plot/colours.js";
import { type Axis, createFrame, type Frame } from "./plot/frame.js";
import { heat } from "./plot/heat.js";
import { band, dot, line } from "./plot/lines.js";

/** These bound the size of the file. */
const MOST_CHARTS = 24;
const MOST_SURFACES = 12;
const MOST_SERIES = 10;
const MOST_DOTS = 2000;
const MOST_ROWS = 200;
const MOST_TEXT = 2000;

type Positions = Axis & { readonly at: Float64Array };

const firstOf = (most: number, all: number, noun: string): string | false =>
  all > most && ` The first ${most} of ${all} ${noun}are shown.`;
const numbers = (values: ArrayLike<number>): Float64Array => Float64Array.from(values);

function text(value: string | number): string {
  return typeof value === "number" && !Number.isInteger(value)
    ? figure(value)
    : clip(String(value), MOST_TEXT);
}

function seriesMarks(
  frame: Frame,
  at: ArrayLike<number>,
  { name, values, points }: Series,
  colour: string,
): Content {
  if (!points) return line(frame, at, values, colour);
  const dots = Array.from({ length: Math.min(values.length, MOST_DOTS) }, (_, i) =>
    dot(frame, at[i], values[i], clip(points === true ? name : points[i], 60)),
  );
  return html`<g fill="${colour}" fill-opacity=".7">${dots}</g>`;
}

function chartPanel(
  { title, note: caption, x, yLabel, series }: Chart,
  variables: Positions | undefined,
): Content {
  const shown = series.slice(0, MOST_SERIES);
  const places = shown.map(({ at, values }) =>
    numbers(at ?? x?.values ?? variables?.at ?? numbers(values).map((_, k) => k + 1)),
  );
  const tight = !shown.some(({ points }) => points);
  const frame = createFrame(
    x || !variables ? { label: x?.label ?? "Number", values: places, tight } : variables,
    {
      label: yLabel,
      values: shown.flatMap(({ values, band: around }) =>
        [values, around?.lower ?? [], around?.upper ?? []].map(numbers),
      ),
    },
  );
  const bands = shown.map(
    ({ band: around }, index) =>
      around && band(frame, places[index], around.lower, around.upper, category(index)),
  );
  const marks = shown.map((one, index) => seriesMarks(frame, places[index], one, category(index)));
  const key = shown.length > 1 && legend(shown.map(({ name }, index) => [name, category(index)]));
  const mostPoints = Math.max(...shown.map(({ points, values }) => (points ? values.length : 0)));
  return panel(
    title,
    [frame.draw([bands, marks]), key],
    [caption ?? "", firstOf(MOST_SERIES, series.length, ""), firstOf(MOST_DOTS, mostPoints, "points ")],
  );
}

function surfacePanel({ title, note: caption, x, y, values }: SurfaceChart): Content {
  const [across, up] = [x, y].map((side) => ({
    label: side.label,
    values: [numbers(side.values)],
    tight: true,
  }));
  const frame = createFrame(across, up);
  const { marks, legend: key } = heat(frame, x.values, y.values, values);
  return panel(title, [frame.draw(marks), key], caption ?? "");
}

function tableBlock({ title, note: caption, headings, rows }: DescriptionTable): Content {
  const remarks = [caption, firstOf(MOST_ROWS, rows.length, "rows ")].filter(Boolean);
  const firstFigure = rows[0]?.findIndex((cell) => typeof cell === "number") ?? 1;
  const textColumns = firstFigure < 0 ? headings.length : Math.max(1, firstFigure);
  return html`<h3>${title}</h3>${table(
    headings,
    rows.slice(0, MOST_ROWS).map((row) => row.map(text)),
    textColumns,
  )}${remarks.length > 0 && note(remarks)}`;
}

/** `variables` places the charts that have no `x` of their own. */
export function describedBlocks(
  { facts, charts = [], surfaces = [], tables = [] }: Description,
  variables?: Positions,
): Content {
  const omitted = [
    firstOf(MOST_CHARTS, charts.length, "plots "),
    firstOf(MOST_SURFACES, surfaces.length, "surfaces "),
  ].filter(Boolean);
  return [
    pairs(facts.map(({ label, value }) => [label, text(value)])),
    panels([
      charts.slice(0, MOST_CHARTS).map((chart) => chartPanel(chart, variables)),
      surfaces.slice(0, MOST_SURFACES).map(surfacePanel),
    ]),
    omitted.length > 0 && note(omitted),
    tables.map(tableBlock),
  ];
}
