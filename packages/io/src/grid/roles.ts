import { DataError, type Warning } from "@foldwise/core";
import { listOf, quote } from "../messages.js";
import { namedColumns, namesIn, type Request } from "../request.js";
import { matchingNames, requireName } from "../select/names.js";
import { axisValues } from "./axis-labels.js";
import type { Frame } from "./frame.js";
import { type Grid, placeIn } from "./grid.js";
import { columnNames, looksLong } from "./layout.js";
import { isNumberAt, isNumericColumn, isTextAt, numbersIn } from "./line.js";
import { isCounter, isOrdered } from "./sequences.js";
import { namesIndex, namesSample, unitIn } from "./words.js";

export type Role = "spectrum" | "sample" | "index" | "other" | "empty";

/** What each column is, when each row is a sample. */
export interface Roles {
  readonly roles: readonly Role[];
  /** For each column; null if the header gives no axis. */
  readonly positions: readonly number[] | null;
  readonly axisUnit: string | null;
  readonly warnings: readonly Warning[];
}

/** A column of 1, 2, 3, … this long numbers the rows, whatever its label. */
const LONG_COUNTER = 10;

function findSampleColumn(grid: Grid, frame: Frame, request: Request, free: readonly number[]): number {
  const { labels, body, lead, header } = frame;
  if (request.sampleColumn !== undefined)
    return requireName(grid.name, columnNames(frame), request.sampleColumn);
  const titled = free.find((j) => namesSample(labels[j]));
  if (titled !== undefined) return titled;
  if (header && labels[lead] === "" && free.includes(lead)) return lead;
  const responses = new Set(namesIn(request.y).flatMap((name) => matchingNames(columnNames(frame), name)));
  const texts = free.filter(
    (j) => !responses.has(j) && !isNumericColumn(body, j) && body.some((line) => isTextAt(line, j)),
  );
  const distinct = (j: number) => new Set(body.map(({ cells }) => cells[j])).size;
  return (
    texts.find((j) => distinct(j) > body.length / 2) ?? texts.find((j) => j === lead && distinct(j) > 2) ?? -1
  );
}

/** A column of numbers among the spectrum's is not left out in silence. */
function checkIntruders(
  grid: Grid,
  frame: Frame,
  roles: readonly Role[],
  named: ReadonlySet<number>,
): Warning[] {
  const [first, last] = [roles.indexOf("spectrum"), roles.lastIndexOf("spectrum")];
  const intruders: string[] = [];
  for (const [j, label] of frame.labels.entries()) {
    if (j < first - 1 || roles[j] !== "other" || named.has(j) || !isNumericColumn(frame.body, j)) continue;
    const isInside = j > first && j < last;
    const isGarbled = /^X?\d/.test(label) && (isInside || (j <= last + 1 && /^X?[\d.,]{3}/.test(label)));
    if (isGarbled || (label === "" && j > first && j <= last + 1)) {
      const place = placeIn(grid, frame.header?.line ?? 0, j);
      throw new DataError(`${place}: ${quote(label)} heads a column of the spectrum but is not a number.`);
    }
    if (isInside) intruders.push(label);
  }
  if (intruders.length === 0) return [];
  const message = `${grid.name}: left out of the spectrum, as their headers are not numbers: ${listOf(intruders, 5)}.`;
  return [{ code: "COLUMNS_LEFT_OUT", message }];
}

export function findRoles(grid: Grid, frame: Frame, request: Request, withSpectra: boolean): Roles {
  const { labels, body, lead, header, subheaders } = frame;
  const names = columnNames(frame);
  const named = new Set(namedColumns(request).flatMap((name) => matchingNames(names, name)));
  const axis = axisValues(labels.map((label, j) => (named.has(j) ? "" : label)));
  const hasAxis = withSpectra && axis.values.some(Number.isFinite);
  const warnings: Warning[] = [];
  const warn = (code: string, message: string) =>
    warnings.push({ code, message: `${grid.name}: ${message}` });

  const roles = labels.map((label, j): Role => {
    if (hasAxis && Number.isFinite(axis.values[j])) return "spectrum";
    if (label === "" && body.every(({ cells }) => !cells[j])) return "empty";
    if (j > lead + 1 || named.has(j) || namesSample(label) || labels.length === 1) return "other";
    const values = numbersIn(body, j);
    const isTitled = header !== null && (namesIndex(label) || (label === "X" && isCounter(values)));
    if (
      isTitled &&
      values.every(Number.isInteger) &&
      (isCounter(values) ||
        label !== "" ||
        labels.some(namesSample) ||
        (isOrdered(values) && values[0] <= values.length))
    )
      return "index";
    if (hasAxis || j > lead || body.length < LONG_COUNTER || !isCounter(values)) return "other";
    warn(
      "COLUMNS_LEFT_OUT",
      `column ${j + 1} counts the rows, so it is not a variable. To use it, name it in --x.`,
    );
    return "index";
  });
  const free = roles.map((_, j) => j).filter((j) => roles[j] === "other");
  const sample = findSampleColumn(grid, frame, request, free);
  if (sample >= 0) roles[sample] = "sample";
  if (hasAxis) {
    const axisUnit =
      axis.unit ?? unitIn(labels[lead]) ?? unitIn(subheaders[0]?.cells[roles.indexOf("spectrum")] ?? "");
    return { roles, positions: axis.values, axisUnit, warnings: checkIntruders(grid, frame, roles, named) };
  }

  // With no axis, every numeric column is a variable, unless the caller has listed them.
  const asked = request.variableNames ?? namesIn(request.x);
  const listed = asked.length > 0 && asked.every((name) => matchingNames(names, name).length > 0);
  const chosen = new Set(listed ? asked.flatMap((name) => matchingNames(names, name)) : free);
  for (const j of withSpectra ? free : []) {
    if (!chosen.has(j) || named.has(j) || j === sample || namesSample(labels[j])) continue;
    const isUnknown = !grid.sampleIsWhole && !body.some((line) => isTextAt(line, j));
    if (listed || isNumericColumn(body, j) || isUnknown) roles[j] = "spectrum";
    else if (body.some((line) => isNumberAt(line, j)))
      warn("COLUMNS_LEFT_OUT", `column ${j + 1} (${names[j]}) is mostly text, so it is not a variable.`);
  }
  if (withSpectra && !request.layout && looksLong(frame))
    warn(
      "LAYOUT_GUESSED",
      "sample names repeat, and each row was read as a sample. For curves, give --value-column.",
    );
  return { roles, positions: null, axisUnit: null, warnings };
}
