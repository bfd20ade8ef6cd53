export { formatCsv } from "./format-csv.js";
export { readReferences, readTable } from "./read-table.js";
export { tableToDataSet, tableToSpectra } from "./select/from-table.js";
export type {
  Column,
  ColumnRole,
  ColumnRun,
  DataSetOptions,
  DataSetResult,
  Decisions,
  ReadOptions,
  SampledCurve,
  SpectraOptions,
  SpectraResult,
  Table,
  TableOptions,
} from "./types.js";
