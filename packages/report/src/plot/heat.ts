// A surface as coloured cells: blue below 0, white at 0 and red above.
import type { Matrix } from "@foldwise/core";
import { figure } from "../format.js";
import { html, type Markup } from "../markup.js";
import type { Frame, Scale } from "./frame.js";

const COLOURS = [
  "#08457e",
  "#2166ac",
  "#4393c3",
  "#92c5de",
  "#d1e5f0",
  "#ffffff",
  "#fddbc7",
  "#f4a582",
  "#d6604d",
  "#b2182b",
  "#7a0c1c",
];
const MIDDLE = (COLOURS.length - 1) / 2;
/** Along each side. */
const MOST_CELLS = 90;

/** The indices that are drawn, each with the edges of its cell. */
function cells(values: ArrayLike<number>, scale: Scale): { index: number; from: number; to: number }[] {
  const count = Math.min(values.length, MOST_CELLS);
  const indices = Array.from({ length: count }, (_, i) =>
    Math.round((i * (values.length - 1)) / Math.max(1, count - 1)),
  );
  const between = (a: number, b: number): number => scale((values[a] + values[b]) / 2);
  return indices.map((index, i) => ({
    index,
    from: between(indices[i - 1] ?? index, index),
    to: between(index, indices[i + 1] ?? index),
  }));
}

export function heat(
  frame: Frame,
  x: ArrayLike<number>,
  y: ArrayLike<number>,
  { columns, data }: Matrix,
): { marks: Markup; legend: Markup } {
  const largest = data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const across = cells(x, frame.x);
  const outlines = COLOURS.map((): string[] => []);
  for (const row of cells(y, frame.y)) {
    const shades = across.map(
      ({ index }) => MIDDLE + Math.round((MIDDLE * data[row.index * columns + index]) / (largest || 1)),
    );
    for (let first = 0, last = 0; first < across.length; first = ++last) {
      while (shades[last + 1] === shades[first]) last++;
      outlines[shades[first]].push(
        `M${across[first].from} ${row.from}H${across[last].to}V${row.to}H${across[first].from}Z`,
      );
    }
  }
  const steps = COLOURS.map((colour) => html`<i class="step" style="background:${colour}"></i>`);
  return {
    marks: html`<g shape-rendering="crispEdges">${outlines.map((paths, shade) => paths.length > 0 && html`<path fill="${COLOURS[shade]}" d="${paths}"/>`)}</g>`,
    legend: html`<p class="legend"><span>${figure(-largest)} ${steps} ${figure(largest)}</span></p>`,
  };
}
