import type { Warning } from "@foldwise/core";
import { listOf } from "../messages.js";
import { namedColumns, namesIn, type Request } from "../request.js";
import { matchingNames, requireName } from "../select/names.js";
import { axisValues } from "./axis-labels.js";
import type { Frame } from "./frame.js";
import type { Grid } from "./grid.js";
import { columnNames, looksLong } from "./layout.js";
import { isNumberAt, isNumericColumn, isTextAt, numbersIn } from "./line.js";
import { checkLeftOut, checkTakenIn } from "./role-checks.js";
import { isCounter, isOrdered } from "./sequences.js";
import { findStrays } from "./strays.js";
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
  const titled = free.find((j) => namesSample(labels[j]) && body.some(({ cells }) => cells[j]));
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

function findIndexColumns({ labels, body, lead, header }: Frame, free: readonly number[]): number[] {
  return free.filter((j) => {
    if (j > lead + 1 || !header || labels.length === 1) return false;
    const values = numbersIn(body, j);
    if (!values.every(Number.isInteger)) return false;
    if (labels[j] === "X") return isCounter(values);
    // Under a blank label, other whole numbers are the samples' names, unless another column has those.
    const isThinnedCounter = isOrdered(values) && values[0] <= values.length;
    return labels[j] === ""
      ? isCounter(values) || isThinnedCounter || labels.some(namesSample)
      : namesIndex(labels[j]);
  });
}

/** With no axis, every numeric column is a variable, unless the caller has listed them. */
function findVariables(
  grid: Grid,
  frame: Frame,
  request: Request,
  free: readonly number[],
): { variables: number[]; notes: string[] } {
  const { labels, body, header } = frame;
  const names = columnNames(frame);
  const asked = (request.variableNames ?? namesIn(request.x)).map((name) => matchingNames(names, name));
  if (asked.length > 0 && (asked.every(({ length }) => length > 0) || (header && request.variableNames))) {
    // Without a header the spectra have no names, so the listed columns are picked from the other ones.
    const listed = new Set(header ? asked.flat() : []);
    return { variables: free.filter((j) => listed.has(j)), notes: [] };
  }
  const notes: string[] = [];
  const variables = free.filter((j) => {
    if (namesSample(labels[j])) return false;
    if (isNumericColumn(body, j)) return true;
    if (body.some((line) => isNumberAt(line, j)))
      notes.push(`column ${j + 1} (${names[j]}) is mostly text, so it is not a variable.`);
    // A column that is blank in the sampled rows may have numbers further down.
    return !grid.sampleIsWhole && !body.some((line) => isTextAt(line, j));
  });
  return { variables, notes };
}

export function findRoles(grid: Grid, frame: Frame, request: Request, withSpectra: boolean): Roles {
  const { labels, body, lead, subheaders } = frame;
  const names = columnNames(frame);
  const named = new Set(namedColumns(request).flatMap((name) => matchingNames(names, name)));
  const axis = axisValues(labels.map((label, j) => (named.has(j) ? "" : label)));
  const { foreign, doubtful } = findStrays(labels, axis.values);
  for (const j of foreign) axis.values[j] = Number.NaN;
  const hasAxis = withSpectra && axis.values.some(Number.isFinite);
  const roles = labels.map((label, j): Role => {
    if (hasAxis && Number.isFinite(axis.values[j])) return "spectrum";
    return label === "" && body.every(({ cells }) => !cells[j]) ? "empty" : "other";
  });
  const others = () => [...roles.keys()].filter((j) => roles[j] === "other");
  const free = () => others().filter((j) => !named.has(j));
  const warnings: Warning[] = [];
  const warn = (code: string, message: string) =>
    warnings.push({ code, message: `${grid.name}: ${message}` });

  for (const j of findIndexColumns(frame, free())) roles[j] = "index";
  const counts =
    body.length >= LONG_COUNTER &&
    labels.length > 1 &&
    numbersIn(body, lead).every((value, i, all) => Number.isInteger(value) && value === all[0] + i);
  if (counts && !hasAxis && free().includes(lead) && !namesSample(labels[lead])) {
    roles[lead] = "index";
    if (withSpectra && request.x === undefined && !request.variableNames)
      warn(
        "COLUMNS_LEFT_OUT",
        `column ${lead + 1} counts the rows, so it is not a variable. To use it, name it in --x.`,
      );
  }
  const sample = labels.length > 1 ? findSampleColumn(grid, frame, request, others()) : -1;
  if (sample >= 0) roles[sample] = "sample";
  if (!withSpectra) return { roles, positions: null, axisUnit: null, warnings };
  if (hasAxis) {
    const unitCell = subheaders[0]?.cells[roles.indexOf("spectrum")] ?? "";
    const axisUnit = axis.unit ?? unitIn(labels[lead]) ?? unitIn(unitCell);
    const listed = (columns: readonly number[]) =>
      listOf(
        columns.map((j) => labels[j]),
        6,
      );
    if (foreign.length > 0)
      warn(
        "COLUMNS_LEFT_OUT",
        `left out of the spectrum, as they lie far from its axis: ${listed(foreign)}.`,
      );
    if (doubtful.length > 0 && request.x === undefined)
      warn(
        "MIXED_VARIABLES",
        `the spectrum includes ${listed(doubtful)}, far from the rest of its axis. To leave that out, give --x.`,
      );
    warnings.push(
      ...checkLeftOut(
        grid,
        frame,
        roles,
        free().filter((j) => !foreign.includes(j)),
      ),
    );
    return { roles, positions: axis.values, axisUnit, warnings };
  }

  const { variables, notes } = findVariables(grid, frame, request, free());
  for (const j of variables) roles[j] = "spectrum";
  for (const note of notes) warn("COLUMNS_LEFT_OUT", note);
  if (request.x === undefined && !request.variableNames)
    warnings.push(...checkTakenIn(grid, frame, variables));
  if (!request.layout && looksLong(frame))
    warn(
      "LAYOUT_GUESSED",
      "sample names repeat, and each row was read as a sample. For curves, give --value-column.",
    );
  return { roles, positions: null, axisUnit: null, warnings };
}
