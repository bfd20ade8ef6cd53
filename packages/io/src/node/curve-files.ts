// The files that `xCurve` and `yCurve` name.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { DataError, SettingError } from "@foldwise/core";
import { quote, stem } from "../messages.js";
import { readSource } from "../read-table.js";
import { namesIn, type Request } from "../request.js";
import { matchingNames } from "../select/names.js";
import type { Table } from "../types.js";
import { quickSource } from "./file-source.js";

export interface CurveFile {
  /** Null if none was given. */
  readonly name: string | null;
  readonly path: string;
}

/** Each entry is FILE or NAME=FILE. */
export function curveFiles(option: string | readonly string[] | undefined): CurveFile[] {
  return namesIn(option).map((entry) => {
    const cut = existsSync(entry) ? -1 : entry.indexOf("=");
    return { name: cut > 0 ? entry.slice(0, cut) : null, path: entry.slice(cut + 1) };
  });
}

export function isAmong({ path }: CurveFile, paths: readonly string[]): boolean {
  return paths.length === 1 && resolve(paths[0]) === resolve(path);
}

/** In a long file with several measurements, the curve's name picks the column. */
export async function readCurve({ name, path }: CurveFile, request: Request): Promise<Table> {
  const source = await quickSource(path);
  const read = (): Promise<Table> => readSource(source, request);
  if (name === null) return read();
  return (await unlessItMeasures(name, read)) ?? readSource(source, { ...request, valueColumn: name });
}

/** The table; or null if it is a long one with other measurements, and must be read again with `name` as its `valueColumn`. */
export async function unlessItMeasures(name: string, read: () => Promise<Table>): Promise<Table | null> {
  try {
    const table = await read();
    const names = table.decisions.columns.filter(({ role }) => role !== "spectrum").map((run) => run.name);
    const others = table.decisions.layout === "long" ? names : (table.variableNames ?? []);
    return matchingNames(others, name).length > 0 ? null : table;
  } catch (error) {
    if (error instanceof DataError && error.message.includes("--value-column")) return null;
    throw error;
  }
}

/** By name, which defaults to the file's. */
export function byName(files: readonly CurveFile[], tables: readonly Table[]): Record<string, Table> {
  const names = files.map(({ name, path }) => name ?? stem(path));
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined)
    throw new SettingError(`Two curves are named ${quote(twice)}; name each, as in hip=FILE.`);
  return Object.fromEntries(names.map((name, index) => [name, tables[index]]));
}
