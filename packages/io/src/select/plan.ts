import { DataError, type DataInput, type Matrix, type Warning } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { checkLimit } from "../limits.js";
import { counted, listOf } from "../messages.js";
import { checkRequest } from "../request.js";
import type { TableHead } from "../table/build.js";
import type { Column, ColumnRole, DataSetOptions, DataSetResult, Decisions, Table } from "../types.js";
import { labelAt, numbersOf } from "./column-values.js";
import type { Selection } from "./gather.js";
import { joinReferences } from "./join.js";
import { findSampleColumns, type SampleColumns } from "./sample-columns.js";
import { chooseVariables } from "./variables.js";

/** A data set but for X, and how to cut X from the table. */
export interface Plan extends DataSetResult<Omit<DataInput, "x"> & { readonly y: Matrix }> {
  readonly selection: Selection;
}

const MOST_CLASSES = 1000;

function labelsAt(column: Column, rows: readonly number[], what: string): string[] {
  return rows.map((row) => {
    const label = labelAt(column, row);
    if (label === null) throw new DataError(`${column.place(row)}: the ${what} is missing.`);
    return label;
  });
}

function weightsAt(column: Column, rows: readonly number[]): Float64Array {
  const numbers = numbersOf(column);
  const bad = rows.find((row) => !(numbers[row] >= 0));
  if (bad === undefined) return Float64Array.from(rows, (row) => numbers[row]);
  const received = Number.isNaN(numbers[bad]) ? "missing" : numbers[bad];
  throw new DataError(`${column.place(bad)}: the weight is ${received}; it must be 0 or more.`);
}

function numericResponses(
  columns: readonly Column[],
  rows: readonly number[],
): { y: Matrix; responses: string[] } {
  const y = zeros(rows.length, columns.length);
  for (const [m, { numbers }] of columns.entries()) {
    for (let i = 0; i < rows.length; i++) y.data[i * y.columns + m] = numbers[rows[i]];
  }
  return { y, responses: columns.map(({ name }) => name) };
}

function indicators(file: string, labels: readonly string[]): { y: Matrix; responses: string[] } {
  const responses = [...new Set(labels)].sort();
  checkLimit(file, responses.length, MOST_CLASSES, "classes");
  const columnOf = new Map(responses.map((label, m) => [label, m]));
  const y = zeros(labels.length, responses.length);
  for (const [i, label] of labels.entries()) y.data[i * y.columns + (columnOf.get(label) as number)] = 1;
  return { y, responses };
}

function withRoles(decisions: Decisions, { y, group, fold, weight }: SampleColumns): Decisions {
  const roles = new Map<string | undefined, ColumnRole>([
    [group?.name, "group"],
    [fold?.name, "fold"],
    [weight?.name, "weight"],
  ]);
  for (const { name } of y) roles.set(name, "response");
  return {
    ...decisions,
    columns: decisions.columns.map((run) => ({ ...run, role: roles.get(run.name) ?? run.role })),
  };
}

/** `spectra` is null when they are streamed. */
export function planDataSet(
  head: TableHead,
  variables: number,
  spectra: Matrix | null,
  references: Table | undefined,
  options: DataSetOptions,
): Plan {
  checkRequest(options);
  const joined = references ? { references, join: joinReferences(head, references, options.join) } : null;
  const columns = findSampleColumns(head, spectra, joined, options);
  const { y, group, fold, weight } = columns;
  const taken = [...y, group, fold, weight].flatMap((column) => column?.name ?? []);
  const chosen = chooseVariables(head, variables, options, taken);

  const values = options.yLabels ? [] : y.map(numbersOf);
  const isComplete = (row: number) =>
    options.yLabels ? labelAt(y[0], row) !== null : values.every((numbers) => !Number.isNaN(numbers[row]));
  const matched = Array.from({ length: head.rows }, (_, row) => row).filter(
    (row) => joined?.join.rows[row] !== -1,
  );
  const rows = matched.filter(isComplete);
  const names = listOf(
    y.map(({ name }) => name),
    5,
  );
  const file = (references ?? head).name;
  if (rows.length === 0)
    throw new DataError(`${file}: no row has a value for ${y.length > 1 ? "all of " : ""}${names}.`);
  const warnings: Warning[] = [
    ...head.warnings,
    ...(references?.warnings ?? []),
    ...(joined?.join.warnings ?? []),
  ];
  if (rows.length < matched.length) {
    const lost = `${matched.length - rows.length} of ${counted(matched.length, "row")}`;
    warnings.push({
      code: "MISSING_RESPONSE",
      message: `${file}: left out ${lost} with no value for ${y.length > 1 ? "one of " : ""}${names}.`,
    });
  }

  const classLabels = options.yLabels ? labelsAt(y[0], rows, "class") : null;
  const dropsRows = rows.length < head.rows;
  const { samples } = head;
  return {
    selection: { ...chosen, rows: dropsRows ? rows : null, allowGaps: options.allowGaps ?? false },
    data: {
      ...(classLabels ? indicators(file, classLabels) : numericResponses(y, rows)),
      axis: chosen.axis,
      variableNames: chosen.variableNames,
      samples: samples && rows.map((row) => samples[row]),
      sourceRows: dropsRows ? rows : null,
      weights: weight && weightsAt(weight, rows),
      groups: group && labelsAt(group, rows, "group"),
    },
    foldLabels: fold && labelsAt(fold, rows, "fold"),
    classLabels,
    axisUnit: chosen.axis && head.axisUnit,
    warnings,
    decisions: withRoles(head.decisions, columns),
  };
}
