export { formatCsv } from "./format-csv.js";
export { readReferences, readTable } from "./read-table.js";
export { tableToDataSet, tableToSpectra } from "./select/from-table.js";
export type {
  Column,
  ColumnRole,
  ColumnRun,
  Curve,
  DataSetOptions,
  DataSetResult,
  Decisions,
  ReadOptions,
  SpectraOptions,
  SpectraResult,
  Table,
  TableOptions,
} from "./types.js";
