// The named columns that terms read.
import {
  type CurvePart,
  DataError,
  type Label,
  type Labels,
  type Matrix,
  type Part,
  SettingError,
} from "@foldwise/core";
import { partsOf, responseCurves, withPlace } from "@foldwise/core/toolkit";
import { checkMonotonic, range } from "@foldwise/linalg/toolkit";

export interface Layout {
  readonly parts: readonly Part[];
  /** A scalar response is a curve of one point. */
  readonly response: CurvePart;
}

/** Some rows, as terms see them. */
export interface Inputs {
  readonly x: Matrix;
  /** For terms on the response's past: the response, without gaps. */
  readonly history?: Matrix;
  readonly groups?: readonly Label[] | null;
  readonly samples?: readonly Label[] | null;
  /** For messages: the index of each row among those that the caller gave. */
  readonly sourceRows?: ArrayLike<number> | null;
}

export const quoted = (text: string): string => JSON.stringify(text);

export function rowName({ sourceRows }: Inputs, row: number): string {
  return `row ${(sourceRows?.[row] ?? row) + 1}`;
}

export function layoutOf(labels: Labels, variables: number, responses: number): Layout {
  const curves = responseCurves(labels, responses);
  if (curves.length > 1)
    throw new DataError(
      `One response curve is fitted at a time, but there are ${curves.map(({ name }) => name).join(", ")}.`,
    );
  if (!labels.responseParts && responses > 1)
    throw new DataError(
      `The response must be one number or one curve a sample, but it is ${responses} separate columns. Give a curve as { x, axis }.`,
    );
  const [response] = curves;
  withPlace(response.name, () => checkMonotonic(response.axis));
  return { parts: partsOf(labels, variables, "curve"), response };
}

/** A predictor or, failing that, the response curve. */
export function findPart({ parts, response }: Layout, name: string): Part {
  const part = parts.find((candidate) => candidate.name === name);
  if (part) return part;
  if (name === response.name && response.size > 1) return response;
  const names = parts.slice(0, 20).map((candidate) => candidate.name);
  throw new SettingError(
    `there is no predictor ${quoted(name)}; there are ${names.join(", ")}${parts.length > 20 ? ", …" : ""}.`,
  );
}

/** The matrix that holds this part's columns. */
export function sourceOf(layout: Layout, part: Part, inputs: Inputs): Matrix {
  return part === layout.response ? (inputs.history as Matrix) : inputs.x;
}

/** The indices of a monotonic axis, from its lowest value up. */
export function risingOrder(axis: Float64Array): Int32Array {
  const order = range(0, axis.length);
  return axis[0] > axis[axis.length - 1] ? order.reverse() : order;
}

/** Positions closer than this are the same but for rounding. */
export function slackOf(axis: Float64Array): number {
  return 1e-9 * Math.abs(axis[axis.length - 1] - axis[0]);
}

/** Each row's level of a factor; undefined for one that has no column. */
export function labelsIn(x: Matrix, { start, levels }: Part & { kind: "factor" }): (string | undefined)[] {
  return Array.from({ length: x.rows }, (_, row) => {
    const first = row * x.columns + start;
    return levels[x.data.subarray(first, first + levels.length).indexOf(1)];
  });
}
