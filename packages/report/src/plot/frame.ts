// Axes and the SVG around them. All plots have one size, and the page scales them.
import { nice, ticks } from "d3-array";
import { clip, tickLabels } from "../format.js";
import { type Content, html, type Markup } from "../markup.js";

const [WIDTH, HEIGHT] = [460, 310];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, 442, 18, 264];

export interface Axis {
  readonly label: string;
  /** The axis covers all of these. */
  readonly values: readonly Iterable<number>[];
  /** "whole" has ticks at whole numbers only; "root" spreads out the small values. Default "linear". */
  readonly kind?: "linear" | "whole" | "root";
  /** End at the data instead of at round numbers. */
  readonly tight?: boolean;
}

export type Scale = (value: number) => number;

export interface Frame {
  /** From data to SVG units, to one decimal. */
  readonly x: Scale;
  readonly y: Scale;
  /** A dashed line across the plot. */
  rule(direction: "x" | "y", value: number, label?: string): Markup;
  readonly diagonal: Markup;
  draw(marks: Content): Markup;
}

export function extentOf(lists: readonly Iterable<number>[]): [number, number] {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const list of lists) {
    for (const value of list) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

function layOut(
  { values, kind, tight }: Axis,
  from: number,
  to: number,
): { scale: Scale; marks: [number, string][] } {
  let [low, high] = extentOf(values);
  if (!(high - low > 1e-12 * Math.abs(high))) {
    const margin = kind === "whole" ? 1 : Math.abs(high) / 10 || 1;
    [low, high] = [low - margin, high + margin];
  }
  if (!tight) [low, high] = nice(low, high, 10);
  const warp = kind === "root" ? Math.sqrt : (value: number): number => value;
  const scale: Scale = (value) =>
    Math.round(10 * (from + ((to - from) * (warp(value) - warp(low))) / (warp(high) - warp(low)))) / 10;
  const chosen =
    kind === "root"
      ? [0, 0.04, 0.16, 0.4, 0.8].map((share) => Number((share * high).toPrecision(1)))
      : ticks(low, high, 6);
  const shown = chosen.filter((value) => value <= high && (kind !== "whole" || Number.isInteger(value)));
  return { scale, marks: tickLabels(shown).map((label, i) => [scale(shown[i]), label]) };
}

export function createFrame(xAxis: Axis, yAxis: Axis): Frame {
  const [x, y] = [layOut(xAxis, LEFT, RIGHT), layOut(yAxis, BOTTOM, TOP)];
  const grid = [
    x.marks.map(([at]) => `M${at} ${TOP}V${BOTTOM}`),
    y.marks.map(([at]) => `M${LEFT} ${at}H${RIGHT}`),
  ];
  const axes = [
    html`<path class="grid" d="${grid}"/><path class="axis" d="M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}"/>`,
    x.marks.map(([at, label]) => html`<text x="${at}" y="${BOTTOM + 17}">${label}</text>`),
    y.marks.map(([at, label]) => html`<text class="end" x="${LEFT - 6}" y="${at + 4}">${label}</text>`),
    html`<text class="label" x="${(LEFT + RIGHT) / 2}" y="${HEIGHT - 7}">${clip(xAxis.label, 56)}</text>`,
    html`<text class="label" transform="translate(12 ${(TOP + BOTTOM) / 2})rotate(-90)">${clip(yAxis.label, 40)}</text>`,
  ];
  return {
    x: x.scale,
    y: y.scale,
    rule(direction, value, label) {
      const at = (direction === "x" ? x : y).scale(value);
      const path = direction === "x" ? `M${at} ${TOP}V${BOTTOM}` : `M${LEFT} ${at}H${RIGHT}`;
      const [left, top] = direction === "x" ? [Math.min(at, WIDTH - 38), TOP - 6] : [RIGHT - 3, at - 5];
      const text = html`<text class="tag ${direction === "y" && "end"}" x="${left}" y="${top}">${label}</text>`;
      return html`<path class="rule" d="${path}"/>${label && text}`;
    },
    diagonal: html`<path class="rule" d="M${LEFT} ${BOTTOM}L${RIGHT} ${TOP}"/>`,
    draw: (marks) =>
      html`<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${yAxis.label} against ${xAxis.label}">${axes}${marks}</svg>`,
  };
}
