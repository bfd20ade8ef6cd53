import type { Chart } from "@foldwise/core";
import type { Curve } from "@foldwise/functional";

/** More lines than this cannot be told apart, and more charts of one kind are not read. */
export const MOST_LINES = 4;
export const MOST_CHARTS = 8;

/** Named functions at the points `x`. */
export function curveChart(
  labels: Pick<Chart, "title" | "note" | "yLabel">,
  x: NonNullable<Chart["x"]>,
  curves: readonly (readonly [string, Curve])[],
): Chart {
  return {
    ...labels,
    x,
    series: curves.map(([name, curve]) => ({ name, values: curve.evaluate(x.values) })),
  };
}

/** The first components in use, named for a chart. */
export function leading(curves: readonly Curve[], components: number): [string, Curve][] {
  return curves.slice(0, Math.min(components, MOST_LINES)).map((curve, a) => [`Component ${a + 1}`, curve]);
}

export function countAxis(first: number, length: number): NonNullable<Chart["x"]> {
  return { label: "Components", values: Float64Array.from({ length }, (_, a) => first + a) };
}
