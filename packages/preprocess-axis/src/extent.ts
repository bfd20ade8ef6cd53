import { DataError, type Layout } from "@foldwise/core";

/** An axis and what it covers. */
export interface Extent {
  readonly axis: Float64Array;
  readonly low: number;
  readonly high: number;
  /** Axis values this close are equal but for rounding, as 0.3 and 3 × 0.1 are. */
  readonly slack: number;
}

export function extentOf({ axis }: Pick<Layout, "axis">): Extent {
  if (!axis) {
    throw new DataError(
      "this step works in axis units, but the spectra have no axis. Give an axis, or number the column headers.",
    );
  }
  let low = axis[0];
  let high = axis[0];
  for (let k = 1; k < axis.length; k++) {
    if (axis[k] < low) low = axis[k];
    if (axis[k] > high) high = axis[k];
  }
  return { axis, low, high, slack: 1e-12 * Math.max(-low, high) };
}
