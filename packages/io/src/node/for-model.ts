import { type CurvePart, DataError, type Model, SettingError } from "@foldwise/core";
import { listOf, stem } from "../messages.js";
import { namesIn } from "../request.js";
import { tableToSpectra } from "../select/from-table.js";
import { curveNameOf, groupPoints, positionOf } from "../select/named-columns.js";
import type { SpectraResult, Table } from "../types.js";
import { curveFiles, isAmong, unlessItMeasures } from "./curve-files.js";
import { type Paths, readTableFile, readTables, type SpectraFileOptions } from "./read-files.js";

/**
 * Reads the columns that a model was fitted to, with gaps if it takes them. Of its named curves, those that `xCurve`
 * names neither by NAME= nor by a file's own name go in order to the main file and to the remaining files.
 */
export async function readForModel(
  paths: Paths,
  model: Model,
  given: SpectraFileOptions = {},
): Promise<SpectraResult> {
  const { parts, variableNames, metadata } = model;
  const valueColumn = given.valueColumn ?? (await savedValueColumn(paths, model, given));
  const options = { ...given, valueColumn, allowGaps: model.method.accepts.gaps };
  // The saved `x` was in axis units, so it cannot apply to a file with no axis.
  const range = (axis: unknown): typeof given.x => given.x ?? (axis ? metadata.x : undefined);
  if (!parts) {
    if (namesIn(given.xCurve).length > 0)
      throw new DataError("The model takes one spectrum a sample, so --x-curve does not apply.");
    const table = await readTableFile(paths, { ...options, variableNames });
    return tableToSpectra(table, { ...options, variableNames, x: range(table.axis ?? table.curves) });
  }
  const named = (kind: string): string[] =>
    parts.filter((part) => part.kind === kind).map(({ name }) => name);
  const columns = { ...options, covariates: named("scalar"), factors: named("factor") };
  const files = curveFiles(given.xCurve).map(({ name, path }) => ({
    name: name ?? named("curve").find((curve) => curve === stem(path)) ?? null,
    path,
  }));
  const twice = files.find(
    ({ name }, index) => name && files.findIndex((file) => file.name === name) < index,
  );
  if (twice) throw new SettingError(`Two files are given for the curve ${listOf([twice.name as string])}.`);
  const { table, xTables } = await readTables(paths, columns);
  const points = parts.flatMap((part) => (part.kind === "curve" ? pointsOf(part, table, model) : []));
  const supplied = new Set([...files.map(({ name }) => name), ...points.map(curveNameOf)]);
  // The main file's curve comes first, even where names that are numbers have gone before it.
  const open = named("curve")
    .filter((name) => !supplied.has(name))
    .sort((a, b) => Number(b === "x") - Number(a === "x"));
  const unnamed = files.filter(({ name }) => name === null).length;
  const usesOwn =
    open.length > unnamed && !table.variableNames && !files.some((file) => isAmong(file, namesIn(paths)));
  if (open.length !== unnamed + Number(usesOwn)) {
    throw new DataError(
      `The model's curves are ${listOf(named("curve")) || "none"}. Give each but that of ${table.name} as --x-curve NAME=FILE.`,
    );
  }
  const xCurves = Object.fromEntries([
    ...(usesOwn ? [[open.shift(), table]] : []),
    ...files.map(({ name }, index) => [name ?? open.shift(), xTables[index]]),
  ]);

  // The saved `x` may have narrowed another curve than this file's, which then has the model's size already.
  const own = parts.find(({ name }) => xCurves[name] === table);
  const x = range(table.axis?.length === own?.size ? null : (table.axis ?? table.curves));
  return tableToSpectra(table, { ...columns, xCurves, x, variableNames: points });
}

/** The measurement that the model was fitted to, if this file too has several. */
async function savedValueColumn(
  paths: Paths,
  { metadata }: Model,
  options: SpectraFileOptions,
): Promise<string | undefined> {
  const { valueColumn } = metadata;
  if (valueColumn === undefined) return undefined;
  return (await unlessItMeasures(valueColumn, () => readTableFile(paths, options))) ? undefined : valueColumn;
}

/** The table's columns for one curve: the model's own points if all are there, since `--x` may have left others out. */
function pointsOf({ name, axis, size }: CurvePart, table: Table, model: Model): readonly string[] {
  const found = groupPoints(
    table.variableNames?.filter((column) => curveNameOf(column) === name) ?? [],
    String,
  );
  const fitted = new Set(axis);
  const kept = found.filter((column) => fitted.has(positionOf(column)));
  return kept.length === size && !model.method.accepts.anyAxis ? kept : found;
}
