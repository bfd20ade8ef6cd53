import { DataError, SettingError } from "@foldwise/core";
import type { Extent } from "./extent.js";

/** Target i lies the share `shares[i]` of the way from variable `below[i]` to variable `above[i]`. */
export interface Places {
  readonly below: Int32Array;
  readonly above: Int32Array;
  readonly shares: Float64Array;
}

/** Finds the two neighbours of each target on an axis in any order. A target outside the axis is refused. */
export function locate(targets: Float64Array, { axis, low, high, slack }: Extent): Places {
  const order = risingOrder(axis);
  const below = new Int32Array(targets.length);
  const above = new Int32Array(targets.length);
  const shares = new Float64Array(targets.length);
  for (let i = 0; i < targets.length; i++) {
    const target = targets[i];
    if (target < low - slack || target > high + slack) {
      throw new SettingError(
        `${target} is outside the axis, which covers ${low} to ${high}; nothing is extrapolated.`,
      );
    }
    // The last variable at or below the target.
    let first = 0;
    for (let last = order.length - 1; first < last; ) {
      const middle = (first + last + 1) >> 1;
      if (axis[order[middle]] <= target + slack) first = middle;
      else last = middle - 1;
    }
    const past = target - axis[order[first]];
    const between = past > slack && first + 1 < order.length;
    below[i] = order[first];
    above[i] = order[between ? first + 1 : first];
    if (between) shares[i] = past / (axis[above[i]] - axis[below[i]]);
  }
  return { below, above, shares };
}

function risingOrder(axis: Float64Array): number[] {
  const order = Array.from(axis.keys()).sort((a, b) => axis[a] - axis[b]);
  for (let k = 1; k < order.length; k++) {
    if (axis[order[k]] !== axis[order[k - 1]]) continue;
    throw new DataError(
      `variables ${order[k - 1] + 1} and ${order[k] + 1} are both at ${axis[order[k]]}; each axis value may occur once.`,
    );
  }
  return order;
}
