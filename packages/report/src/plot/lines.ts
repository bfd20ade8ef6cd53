import { html, type Markup } from "../markup.js";
import type { Frame } from "./frame.js";

/** About one for each unit of a plot's width. */
const MOST_RUNS = 360;

/** Every point of a short curve. Of a long one, the lowest and highest of each run, so that no peak is lost. */
function corners(frame: Frame, positions: ArrayLike<number>, values: ArrayLike<number>): string[] {
  // A line runs across gaps.
  const measured = Array.from(values, (_, k) => k).filter((k) => !Number.isNaN(values[k]));
  const [x, y] = [positions, values].map((list) => measured.map((k) => list[k]));
  const run = Math.ceil(y.length / MOST_RUNS);
  const points: string[] = [];
  for (let start = 0; start < y.length; start += run) {
    let [lowest, highest] = [start, start];
    for (let k = start; k < Math.min(start + run, y.length); k++) {
      if (y[k] < y[lowest]) lowest = k;
      if (y[k] >= y[highest]) highest = k;
    }
    for (const k of new Set([Math.min(lowest, highest), Math.max(lowest, highest)]))
      points.push(`${frame.x(x[k])} ${frame.y(y[k])}`);
  }
  return points;
}

export function line(frame: Frame, x: ArrayLike<number>, y: ArrayLike<number>, colour: string): Markup {
  // The empty last segment makes a curve of one point show.
  const points = corners(frame, x, y);
  return html`${points.length > 0 && html`<path class="line" stroke="${colour}" d="M${points.join(" ")}h0"/>`}`;
}

export function band(
  frame: Frame,
  x: ArrayLike<number>,
  low: ArrayLike<number>,
  high: ArrayLike<number>,
  colour?: string,
): Markup {
  const outline = [...corners(frame, x, low), ...corners(frame, x, high).reverse()];
  return html`<path class="band"${colour && html` style="fill:${colour}"`} d="M${outline.join(" ")}Z"/>`;
}

/** A dot whose text shows on hover. */
export function dot(frame: Frame, x: number, y: number, text: string): Markup {
  return html`<circle cx="${frame.x(x)}" cy="${frame.y(y)}" r="2.6" data-name="${text}"/>`;
}
