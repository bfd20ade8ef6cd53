import { DataError, type Model } from "@foldwise/core";
import { listOf } from "../messages.js";
import { namesIn } from "../request.js";
import { tableToSpectra } from "../select/from-table.js";
import { curveNameOf } from "../select/named-columns.js";
import type { SpectraResult } from "../types.js";
import { curveFiles, isAmong } from "./curve-files.js";
import { type Paths, readTableFile, readTables, type SpectraFileOptions } from "./read-files.js";

/**
 * Reads the columns that a model was fitted to, with gaps if it takes them. Of its named curves, those that `xCurve`
 * does not name go in order to the main file and to the files given without a name.
 */
export async function readForModel(
  paths: Paths,
  model: Model,
  given: SpectraFileOptions = {},
): Promise<SpectraResult> {
  const { parts, variableNames, metadata } = model;
  const options = { ...given, allowGaps: model.method.accepts.gaps };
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
  const files = curveFiles(given.xCurve);
  const { table, xTables } = await readTables(paths, columns);
  const points =
    table.variableNames?.filter((name) => named("curve").includes(curveNameOf(name) as string)) ?? [];
  const supplied = new Set([...files.map(({ name }) => name), ...points.map(curveNameOf)]);
  const open = named("curve").filter((name) => !supplied.has(name));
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
