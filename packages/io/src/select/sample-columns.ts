import { DataError, type Matrix, SettingError } from "@foldwise/core";
import { namesSample } from "../grid/words.js";
import { listOf, quote } from "../messages.js";
import { namesIn } from "../request.js";
import { numberColumn, type TableHead } from "../table/build.js";
import type { Column, DataSetOptions, Table } from "../types.js";
import { isNumeric } from "./column-values.js";
import type { Join } from "./join.js";
import { curveNameOf, groupPoints } from "./named-columns.js";
import { matchingNames, requireName, unknownName } from "./names.js";

/** The columns that have a role, each with one entry for each row of the spectra's table. */
export interface SampleColumns {
  readonly y: readonly Column[];
  readonly group: Column | null;
  readonly fold: Column | null;
  readonly weight: Column | null;
}

function realign(column: Column, { rows }: Join): Column {
  const { text } = column;
  const numbers = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) numbers[i] = rows[i] < 0 ? Number.NaN : column.numbers[rows[i]];
  return {
    name: column.name,
    numbers,
    text: text && rows.map((row) => text[row] ?? ""),
    place: (row) => column.place(rows[row]),
  };
}

/** Every column's name, also of those a streamed table did not keep. */
function knownNames(head: TableHead): string[] {
  const listed = head.decisions.columns.filter(({ role }) => ["sample", "index", "other"].includes(role));
  const others = head.decisions.layout === "rows" ? listed.map(({ name }) => name) : [];
  return [...new Set([...others, ...head.columns.map(({ name }) => name), ...(head.variableNames ?? [])])];
}

function ownColumn(head: TableHead, spectra: Matrix | null, wanted: string): Column | null {
  const names = [...head.columns.map(({ name }) => name), ...((spectra && head.variableNames) ?? [])];
  if (matchingNames(names, wanted).length === 0) return null;
  const found = requireName(head.name, names, wanted);
  const k = found - head.columns.length;
  return spectra && k >= 0
    ? numberColumn(names[found], spectra, k, (row) => head.place(row, k))
    : head.columns[found];
}

type Joined = { readonly references: Table; readonly join: Join } | null;

function referenced(joined: Joined, wanted: string): Column | null {
  const column = joined && ownColumn(joined.references, null, wanted);
  return joined && column ? realign(column, joined.join) : null;
}

/** From the spectra's own table, or else from the references. */
export function requireColumn(
  head: TableHead,
  spectra: Matrix | null,
  joined: Joined,
  wanted: string,
): Column {
  const found = ownColumn(head, spectra, wanted) ?? referenced(joined, wanted);
  if (found) return found;
  const tables = joined ? [joined.references, head] : [head];
  const error = unknownName(
    tables.map(({ name }) => name).join(" and "),
    [...new Set(tables.flatMap(knownNames))],
    wanted,
  );
  if (!joined && head.decisions.format === "xlsx")
    error.message += " For values on another sheet, give --y-sheet.";
  else if (!joined && head.columns.length <= 1 && !head.variableNames)
    error.message += " For values in another file, give --y-file.";
  throw error;
}

/** The name of a curve stands for all its points. */
function withPoints({ variableNames }: TableHead, wanted: string): readonly string[] {
  const points = variableNames?.filter((name) => curveNameOf(name) === wanted) ?? [];
  return points.length > 0 ? groupPoints(points, String) : [wanted];
}

export function findSampleColumns(
  head: TableHead,
  spectra: Matrix | null,
  joined: Joined,
  options: DataSetOptions,
  curveResponse: boolean,
): SampleColumns {
  const optional = (wanted: string | undefined): Column | null =>
    wanted === undefined ? null : requireColumn(head, spectra, joined, wanted);
  const [group, fold, weight] = [options.group, options.foldColumn, options.weights].map(optional);

  if (curveResponse) return { y: [], group, fold, weight };
  let y = namesIn(options.y)
    .flatMap((wanted) => withPoints(head, wanted))
    .map((wanted) => referenced(joined, wanted) ?? requireColumn(head, spectra, joined, wanted));
  if (y.length === 0 && joined) {
    const { references, join } = joined;
    const identifiers = references.decisions.columns.filter(
      ({ role }) => role === "index" || role === "sample",
    );
    const taken = new Set(
      [group, fold, weight, join.key, ...identifiers]
        .map((entry) => entry?.name)
        .concat(namesIn(options.covariates), namesIn(options.factors)),
    );
    y = references.columns
      .filter(
        (column) =>
          !taken.has(column.name) && !namesSample(column.name) && (options.yLabels || isNumeric(column)),
      )
      .map((column) => realign(column, join));
    if (
      references.decisions.headerLine === null &&
      references.decisions.layout === "rows" &&
      references.decisions.format !== "npy"
    )
      y = y.map((column, m) => ({ ...column, name: y.length === 1 ? "y" : `y${m + 1}` }));
    if (y.length === 0)
      throw new DataError(`${references.name}: found no column of numbers to use as the response.`);
  }
  if (y.length === 0) {
    const names = knownNames(head);
    throw new SettingError(
      `Name the response with --y or give --y-file.${names.length > 0 ? ` ${head.name} has: ${listOf(names)}.` : ""}`,
    );
  }
  const twice = y.find((column, m) => y.findIndex(({ name }) => name === column.name) < m);
  if (twice) throw new SettingError(`The response ${quote(twice.name)} is given twice.`);
  if (options.yLabels && y.length > 1)
    throw new SettingError(
      `Class labels come from one column; name one of ${listOf(y.map(({ name }) => name))} with --y.`,
    );
  return { y, group, fold, weight };
}
