import { figure } from "../format.js";
import { html, type Markup } from "../markup.js";
import { extentOf } from "./frame.js";

/** Starts with Okabe and Ito's colours, which most kinds of colour blindness tell apart. */
const CATEGORIES = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#222222",
  "#7b3fb5",
  "#8c5a2b",
  "#9aa826",
  "#b3123c",
  "#7d8790",
];
/** Dark to light, so it survives a grey print. */
const RAMP = ["#3b2a7a", "#31588f", "#25838e", "#2aa980", "#7cc54f", "#dcc219"];

export const [MAIN, ALERT] = CATEGORIES;

export function category(index: number): string {
  return CATEGORIES[index % CATEGORIES.length];
}

/** A colour for each sample, and what the colours mean. */
export interface Colouring {
  of(row: number): string;
  readonly legend: Markup | null;
}

export const PLAIN: Colouring = { of: () => MAIN, legend: null };

export function legend(entries: readonly (readonly [name: string, colour: string])[]): Markup {
  return html`<p class="legend">${entries.map(([name, colour]) => html`<span><i style="background:${colour}"></i>${name}</span> `)}</p>`;
}

export function byClass(classes: Int32Array, names: readonly string[]): Colouring {
  const entries = names.slice(0, CATEGORIES.length).map((name, index) => [name, category(index)] as const);
  const repeated =
    names.length > entries.length && html`<p class="legend">Further classes repeat these colours.</p>`;
  return { of: (row) => category(classes[row]), legend: html`${legend(entries)}${repeated}` };
}

export function byValue(values: Float64Array, name: string): Colouring {
  const [low, high] = extentOf([values]);
  const steps = RAMP.map((colour) => html`<i class="step" style="background:${colour}"></i>`);
  return {
    of: (row) =>
      RAMP[Math.min(RAMP.length - 1, Math.floor((RAMP.length * (values[row] - low)) / (high - low || 1)))],
    legend: html`<p class="legend"><span>${name}</span> <span>${figure(low)} ${steps} ${figure(high)}</span></p>`,
  };
}
