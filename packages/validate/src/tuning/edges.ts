// A best value at an end of its grid: the grid grows if it can, and otherwise the user is told.
import type { Warning } from "@foldwise/core";
import type { Grid } from "./types.js";

/** In a close grid noise decides among neighbours, so a value within this ratio of an end counts as lying there. */
const NEAR = 0.75;
/** An end is no finding where the score has levelled off: it falls by less than this share over the last fifth of the grid. */
const LEVEL = 1e-3;

/** The grid with more values past the end at which one of `best` lies; the same grid if there is none. */
export function extended(grid: Grid, best: readonly number[]): Grid {
  const { values, simpler = [], richer = [], stride = 1, near = NEAR } = grid;
  const isAt = (end: number): boolean =>
    best.some((value) => value === end || Math.min(value / end, end / value) >= near);
  if (richer.length > 0 && isAt(values[values.length - 1]))
    return { ...grid, values: [...values, ...richer.slice(0, stride)], richer: richer.slice(stride) };
  if (simpler.length > 0 && isAt(values[0]))
    return {
      ...grid,
      values: [...simpler.slice(0, stride).reverse(), ...values],
      simpler: simpler.slice(stride),
    };
  return grid;
}

/** `scores` has the least at each of the grid's values, and `best` is the winner's index. */
export function edgeWarnings(grid: Grid, scores: readonly number[], best: number): Warning[] {
  const { name, label = name, list, values, limits: [least, most] = [Number.NaN, Number.NaN] } = grid;
  const last = values.length - 1;
  if (last === 0 || (best > 0 && best < last) || !Number.isFinite(scores[best])) return [];
  const inward = Math.abs(best - Math.ceil(last / 5));
  const value = values[best];
  const end = value > values[inward] ? "largest" : "smallest";
  if (end === "largest" ? value >= most : value <= least) return [];
  // Two values cannot show a score levelling off: both may be far from any that works, unless there is no error left.
  const canLevel = last > 1 || scores[best] === 0;
  if (canLevel && scores[inward] - scores[best] <= LEVEL * Math.abs(scores[best])) return [];
  if (list) return [gridEdgeWarning(label, valueText(value), end, list)];
  return [edgeWarning(label, valueText(value), end, `Set ${name} to a value beyond it, and compare.`)];
}

/** To four digits: "0.25", "3e-7", "1e8". */
export function valueText(value: number): string {
  const rounded = Number(value.toPrecision(4));
  const size = Math.abs(rounded);
  return size === 0 || (size >= 1e-3 && size < 1e5)
    ? String(rounded)
    : rounded.toExponential().replace("+", "");
}

/** For a tuned value at an end of its grid; `list` is the setting that holds the grid. */
export function gridEdgeWarning(
  name: string,
  value: string,
  end: "smallest" | "largest",
  list: string,
): Warning {
  return edgeWarning(name, value, end, `Set ${list} to a list that goes beyond it.`);
}

function edgeWarning(name: string, value: string, end: string, advice: string): Warning {
  return {
    code: "GRID_EDGE",
    message: `The best ${name}, ${value}, is the ${end} that was tried. ${advice}`,
  };
}
