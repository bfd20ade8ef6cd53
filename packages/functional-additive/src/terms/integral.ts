// Integrals over a curve's axis, divided by its length so that the unit drops out. Each point inside a window stands
// for the stretch that is nearest to it, which is the trapezoid rule where the limits fall on points. No point outside
// the window is read.
import type { CurvePart } from "@foldwise/core";
import { findPart, type Inputs, type Layout, risingOrder, slackOf, sourceOf } from "./layout.js";
import { splineReader, splineValues } from "./spline.js";
import { type IntegralMargin, marginSize } from "./term.js";
import { previousPositions } from "./values.js";

/** Writes a margin's functions for one point. False where they do not exist, and the term is 0. */
export type MarginReader = (row: number, position: number, out: Float64Array) => boolean;

export function windowMoves(layout: Layout, margin: IntegralMargin, lag: number | undefined): boolean {
  return (
    lag !== undefined || margin.window !== undefined || findPart(layout, margin.predictor) === layout.response
  );
}

/** The limits of the integral at t. */
export function windowAt(
  layout: Layout,
  margin: IntegralMargin,
  lag: number | undefined,
  at: number,
): [number, number] {
  const [low, high] = margin.along.basis.domain;
  if (!windowMoves(layout, margin, lag)) return [low, high];
  const end = at - (lag ?? 0);
  return [Math.max(low, end - (margin.window ?? Number.POSITIVE_INFINITY)), Math.min(high, end)];
}

/** How many of the rising values are at most `limit`. */
function countUpTo(rising: Float64Array, limit: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Running sums are extended only as far as asked, so a forecast may write the response as it goes. */
export function integralReader(
  layout: Layout,
  margin: IntegralMargin,
  lag: number | undefined,
  inputs: Inputs,
): MarginReader {
  const part = findPart(layout, margin.predictor) as CurvePart;
  const source = sourceOf(layout, part, inputs);
  const [low, high] = margin.along.basis.domain;
  const columns = risingOrder(part.axis).filter((k) => part.axis[k] >= low && part.axis[k] <= high);
  const nodes = Float64Array.from(columns, (k) => part.axis[k]);
  const edges = new Float64Array(nodes.length + 1).map(
    (_, k) => ((nodes[k - 1] ?? low) + (nodes[k] ?? high)) / 2,
  );
  const along = splineValues(margin.along, nodes);
  const [size, slack] = [marginSize(margin), slackOf(nodes)];
  const latest = part === layout.response ? previousPositions(part.axis) : null;
  const windows = Array.from(layout.response.axis, (at, j) => {
    const [from, to] = windowAt(layout, margin, lag, at);
    const first = countUpTo(nodes, from - slack);
    const end = countUpTo(nodes, Math.min(to + slack, latest?.[j] ?? Number.POSITIVE_INFINITY));
    return { first, end, before: edges[first] - from, after: to - edges[end] };
  });

  const readValues = margin.values && splineReader(margin.values);
  const values = new Float64Array(size / along.columns);
  const [integrands, sums] = [
    new Float64Array(nodes.length * size),
    new Float64Array((nodes.length + 1) * size),
  ];
  let [summedRow, summed] = [-1, 0];
  function sumUpTo(row: number, end: number): void {
    if (row !== summedRow) [summedRow, summed] = [row, 0];
    for (; summed < end; summed++) {
      values[0] = source.data[row * source.columns + part.start + columns[summed]];
      readValues?.(values[0], values);
      const width = edges[summed + 1] - edges[summed];
      for (let v = 0, at = summed * size; v < values.length; v++) {
        for (let k = 0; k < along.columns; k++, at++) {
          integrands[at] = (values[v] * along.data[summed * along.columns + k]) / (high - low);
          sums[at + size] = sums[at] + width * integrands[at];
        }
      }
    }
  }

  return (row, position, out) => {
    const { first, end, before, after } = windows[position];
    if (first >= end) return false;
    sumUpTo(row, end);
    for (let f = 0; f < size; f++) {
      const ends = before * integrands[first * size + f] + after * integrands[(end - 1) * size + f];
      out[f] = sums[end * size + f] - sums[first * size + f] + ends;
    }
    return true;
  };
}
