import { DataError } from "@foldwise/core";
import { range } from "@foldwise/linalg/toolkit";
import type { Decisions } from "../types.js";

export interface SortedAxis {
  readonly axis: Float64Array;
  /** axis[k] is the file's value number order[k]. */
  readonly order: Int32Array;
  readonly axisOrder: NonNullable<Decisions["axisOrder"]>;
}

/** Puts an axis in ascending order, refusing values that repeat or are not finite. */
export function sortAxis(values: Float64Array, place: (index: number) => string): SortedAxis {
  const bad = values.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) throw new DataError(`${place(bad)}: the axis value is ${values[bad]}; it must be finite.`);
  const order = range(0, values.length);
  if (values.every((value, k) => k === 0 || value > values[k - 1]))
    return { axis: values, order, axisOrder: "ascending" };
  const descending = values.every((value, k) => k === 0 || value < values[k - 1]);
  if (descending) order.reverse();
  else order.sort((a, b) => values[a] - values[b] || a - b);
  const axis = values.map((_, k) => values[order[k]]);
  const twice = axis.findIndex((value, k) => value === axis[k - 1]);
  if (twice >= 0) {
    const [first, second] = [place(order[twice - 1]), place(order[twice])];
    throw new DataError(`${second}: the axis value ${axis[twice]} occurs twice; it is also at ${first}.`);
  }
  return { axis, order, axisOrder: descending ? "descending" : "mixed" };
}
