import { definePreprocessor, type Plugin, type Preprocessor, SettingError } from "@foldwise/core";
import { type Extent, extentOf } from "./extent.js";

/** All in axis units. An interval includes its ends, which may come in either order. */
export interface RangeSettings {
  /** Alone, the lowest value kept. Default: the lowest of the axis. */
  readonly from?: number;
  /** Alone, the highest value kept. Default: the highest of the axis. */
  readonly to?: number;
  /** Several intervals in place of `from` and `to`, as pairs: [from₁, to₁, from₂, to₂, …]. */
  readonly keep?: readonly number[];
  /** Intervals to take out of what is kept, as pairs. */
  readonly drop?: readonly number[];
  /** The numbers count the variables from 1 instead, so no axis is needed. Default false. */
  readonly positions?: boolean;
}

/** Keeps the variables in some intervals of the axis, in their own order. */
export const range: Plugin<RangeSettings, Preprocessor> = definePreprocessor<RangeSettings>({
  name: "range",
  kind: "row-wise",
  summary: "Keeps or drops intervals of the axis",
  module: import.meta.url,
  settings: {
    from: { type: "number", summary: "Lowest axis value kept" },
    to: { type: "number", summary: "Highest axis value kept" },
    keep: { type: "numbers", summary: "Intervals to keep instead, as [from,to,from,to,…]" },
    drop: { type: "numbers", summary: "Intervals to drop, as [from,to,from,to,…]" },
    positions: { type: "boolean", summary: "Count the variables from 1, instead of using the axis" },
  },
  check({ from, to, keep, drop }) {
    const bounded = from !== undefined || to !== undefined;
    if (!bounded && !keep && !drop) throw new SettingError("give from, to, keep or drop.");
    if (bounded && keep) throw new SettingError("give either keep, or from and to, not both.");
    for (const [name, ends] of Object.entries({ keep, drop })) {
      if (ends && (ends.length === 0 || ends.length % 2 === 1)) {
        throw new SettingError(
          `${name} must hold pairs, as in [from,to,from,to]; received a list of ${ends.length}.`,
        );
      }
    }
  },
  prepare(
    { from = Number.NEGATIVE_INFINITY, to = Number.POSITIVE_INFINITY, keep, drop = [], positions },
    input,
  ) {
    const { variables, axis } = input;
    const extent = extentOf(positions ? { axis: new Float64Array(variables).map((_, k) => k + 1) } : input);
    const kept = covered(keep ?? [from, to], extent);
    const dropped = covered(drop, extent);
    const columns = new Int32Array(input.variables).map((_, k) => k).filter((k) => kept[k] && !dropped[k]);
    if (columns.length === 0) throw new SettingError(`drop [${drop}] leaves no variable.`);
    return {
      output: { variables: columns.length, axis: axis && Float64Array.from(columns, (k) => axis[k]) },
      linear: true,
      reads: (outputs) => outputs.map((k) => columns[k]),
      apply(row, out) {
        for (let k = 0; k < columns.length; k++) out[k] = row[columns[k]];
      },
    };
  },
});

/** Marks the variables in any of the intervals. One that holds none is refused: it is likely in the wrong unit. */
function covered(ends: readonly number[], { axis, low, high, slack }: Extent): Uint8Array {
  const marks = new Uint8Array(axis.length);
  for (let i = 0; i < ends.length; i += 2) {
    const start = Math.min(ends[i], ends[i + 1]);
    const end = Math.max(ends[i], ends[i + 1]);
    let empty = true;
    for (let k = 0; k < axis.length; k++) {
      if (axis[k] < start - slack || axis[k] > end + slack) continue;
      marks[k] = 1;
      empty = false;
    }
    if (empty) {
      throw new SettingError(`no variable lies from ${start} to ${end}; the axis covers ${low} to ${high}.`);
    }
  }
  return marks;
}
