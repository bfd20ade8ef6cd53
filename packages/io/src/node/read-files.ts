import { DataError } from "@foldwise/core";
import { readSource } from "../read-table.js";
import { namesIn } from "../request.js";
import { tableToDataSet, tableToSpectra } from "../select/from-table.js";
import { reportReading } from "../source.js";
import type {
  DataSetOptions,
  DataSetResult,
  ReadOptions,
  SpectraOptions,
  SpectraResult,
  Table,
} from "../types.js";
import { quickSource } from "./file-source.js";
import { listFiles } from "./list-files.js";

type Paths = string | readonly string[];

export interface DataFileOptions extends ReadOptions, DataSetOptions {
  /** A file of reference values. Its separator, decimal mark and header are detected on their own. */
  readonly yFile?: string;
  /** The sheet of reference values: in `yFile`, or else in the spectra's own workbook. */
  readonly ySheet?: string | number;
  /** The MATLAB variable of reference values: in `yFile`, or else in the spectra's own file. */
  readonly yVariable?: string;
}

/** Reads a file, a folder, or a list of files whose samples are stacked in order. */
export async function readTableFile(paths: Paths, options: DataFileOptions = {}): Promise<Table> {
  const given = namesIn(paths);
  const { files, warnings } = await listFiles(given, options.yFile);
  if (files.length === 1 && files[0] === given[0]) return readSource(await quickSource(files[0]), options);
  const tables: Table[] = [];
  for (const file of files) {
    tables.push(await readSource(await quickSource(file), { ...options, onProgress: undefined }));
    await reportReading(options, tables.length, files.length);
  }
  const name = given.length === 1 ? given[0] : `${given[0]} and ${given.length - 1} more`;
  const table = (await import("../table/combine.js")).combineTables(name, tables);
  return { ...table, warnings: [...warnings, ...table.warnings] };
}

export async function readReferenceFile(paths: Paths, options: DataFileOptions): Promise<Table | undefined> {
  const { yFile, ySheet, yVariable, y, encoding, decimal, separator, signal } = options;
  if (yFile === undefined && ySheet === undefined && yVariable === undefined) return undefined;
  const request = { referencesOnly: true, sheet: ySheet, variable: yVariable, y, encoding, signal };
  const source = await quickSource(yFile ?? namesIn(paths)[0]);
  // The two files may come from different programs, so the spectra's marks apply only where detection fails.
  return readSource(source, request).catch((error) => {
    if (!(error instanceof DataError) || (decimal === undefined && separator === undefined)) throw error;
    return readSource(source, { ...request, decimal, separator });
  });
}

/** Reads spectra with their responses. Rows without a response are left out, with a warning. */
export async function readDataSet(paths: Paths, options: DataFileOptions): Promise<DataSetResult> {
  const references = await readReferenceFile(paths, options);
  return tableToDataSet(await readTableFile(paths, options), { ...options, references });
}

/** Reads spectra alone, as for prediction. */
export async function readSpectra(
  paths: Paths,
  options: ReadOptions & SpectraOptions = {},
): Promise<SpectraResult> {
  return tableToSpectra(await readTableFile(paths, options), options);
}
