// A predictor's value at a point of the response.
import { type CurvePart, type Part, SettingError } from "@foldwise/core";
import { domainOf, interpolationDesign } from "@foldwise/functional/toolkit";
import { type Inputs, type Layout, quoted, slackOf, sourceOf } from "./layout.js";

/** NaN where a lag reaches outside the curve. */
export type ValueReader = (row: number, position: number) => number;

/** For each position, the one before it; −∞ for the lowest. */
export function previousPositions(axis: Float64Array): Float64Array {
  const back = axis[0] > axis[axis.length - 1] ? 1 : -1;
  return axis.map((_, j) => axis[j + back] ?? Number.NEGATIVE_INFINITY);
}

export function requireResponseCurve({ response }: Layout, purpose: string): void {
  if (response.size === 1) throw new SettingError(`${purpose} needs a curve as the response.`);
}

/** Where the curve is read for each position of the response. The response itself is read no later than the point before. */
function readingPoints(layout: Layout, part: CurvePart, lag: number | undefined): Float64Array {
  requireResponseCurve(layout, `reading the curve ${quoted(part.name)} point by point, unlike its integral,`);
  const { axis } = layout.response;
  const latest = part === layout.response ? previousPositions(axis) : null;
  const [low, high] = domainOf(part.axis);
  const slack = slackOf(part.axis);
  const points = axis.map((at, j) => {
    const point = Math.min(at - (lag ?? 0), latest?.[j] ?? Number.POSITIVE_INFINITY);
    return point < low - slack || point > high + slack ? Number.NaN : Math.max(low, Math.min(high, point));
  });
  const mayLack = latest !== null || Boolean(lag);
  if (mayLack ? points.every(Number.isNaN) : points.some(Number.isNaN))
    throw new SettingError(
      `${quoted(part.name)} runs from ${low} to ${high}, which does not cover the response's ${domainOf(axis).join(" to ")}${lag ? ` less the lag of ${lag}` : ""}.`,
    );
  return points;
}

export function valueReader(
  layout: Layout,
  part: Part,
  lag: number | undefined,
  inputs: Inputs,
): ValueReader {
  const { columns, data } = sourceOf(layout, part, inputs);
  if (part.kind !== "curve") return (row) => data[row * columns + part.start];
  const points = readingPoints(layout, part, lag);
  const { first, values } = interpolationDesign(
    part.axis,
    points.map((point) => (Number.isNaN(point) ? part.axis[0] : point)),
  );
  for (const [j, point] of points.entries()) if (Number.isNaN(point)) values[2 * j] = Number.NaN;
  return (row, j) => {
    const at = row * columns + part.start + first[j];
    return values[2 * j] * data[at] + values[2 * j + 1] * data[at + 1];
  };
}
