// Doubts about which columns form the spectrum. None is resolved in silence.
import { DataError, type Warning } from "@foldwise/core";
import { listOf, quote } from "../messages.js";
import { curveNameOf } from "../select/named-columns.js";
import type { ColumnRole } from "../types.js";
import { isMissing } from "./cells.js";
import type { Frame } from "./frame.js";
import { type Grid, placeIn } from "./grid.js";
import { isNumericColumn } from "./line.js";
import { shapeOf } from "./words.js";

/** Columns of numbers, among `unused`, that lie in or against the spectrum but whose header is no axis value. */
export function checkLeftOut(
  grid: Grid,
  frame: Frame,
  roles: readonly ColumnRole[],
  unused: readonly number[],
): Warning[] {
  const [first, last] = [roles.indexOf("spectrum"), roles.lastIndexOf("spectrum")];
  const doubtful: string[] = [];
  for (const j of unused) {
    if (j < first - 1 || j > last + 1 || !isNumericColumn(frame.body, j)) continue;
    const label = frame.labels[j];
    const isInside = j > first && j < last;
    const isGarbled = (isInside ? /^X?\d/ : /^X?[\d.,]{3}/).test(label);
    if (isGarbled || (label === "" && j > first)) {
      const place = placeIn(grid, frame.header?.line ?? 0, j);
      throw new DataError(`${place}: ${quote(label)} heads a column of the spectrum but is not a number.`);
    }
    if (isInside || isMissing(label) || /\d{3}|^inf$|[!?]$/i.test(label)) doubtful.push(label || `V${j + 1}`);
  }
  if (doubtful.length === 0) return [];
  const message = `${grid.name}: left out of the spectrum, as their headers are not numbers: ${listOf(doubtful, 5)}.`;
  return [{ code: "COLUMNS_LEFT_OUT", message }];
}

/** A few named columns beside V1, V2, … are more likely other responses than variables. */
export function checkTakenIn(grid: Grid, { labels }: Frame, variables: readonly number[]): Warning[] {
  if (variables.some((j) => curveNameOf(labels[j]))) return [];
  const shape = shapeOf(labels[variables[variables.length >> 1]] ?? "");
  const family = variables.filter((j) => shapeOf(labels[j]) === shape);
  if (shape === "" || family.length < Math.max(8, variables.length / 2) || family.length === variables.length)
    return [];
  const strangers = variables.map((j) => labels[j]).filter((label) => shapeOf(label) !== shape);
  const range = `${labels[family[0]]}:${labels[family[family.length - 1]]}`;
  const message = `${grid.name}: the variables include ${listOf(strangers, 5)}. To leave those out, give --x ${range}.`;
  return [{ code: "MIXED_VARIABLES", message }];
}
