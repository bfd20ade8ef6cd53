import type { TaskOptions, Warning } from "@foldwise/core";
import type { Decisions } from "../types.js";

/** The most rows looked at before the layout is decided. */
export const SAMPLE_ROWS = 500;

/** One record. It is valid only until the next is asked for. */
export interface Row {
  /** As an editor counts. */
  readonly line: number;
  readonly count: number;
  /** A shortcut for `toNumber(text(j))`: where it is NaN, the text decides. */
  readonly numbers: ArrayLike<number>;
  /** The file stops in this row, without a line end. */
  readonly unterminated: boolean;
  /** Trimmed and unquoted; empty past the last cell. */
  text(cell: number): string;
}

export interface Cells {
  readonly line: number;
  readonly cells: readonly string[];
}

/** Rows of cells, from delimited text or from a worksheet. */
export interface Grid {
  readonly name: string;
  /** What comes before a row's number in a message, such as "line". */
  readonly rowWord: string;
  /** The first rows that are not blank. */
  readonly sample: readonly Cells[];
  readonly sampleIsWhole: boolean;
  toNumber(text: string): number;
  /** Every row from the top; each call is a new pass. */
  batches(task: TaskOptions): AsyncIterable<Iterable<Row>>;
  /** What is known after a pass. */
  outcome(): { decisions: Pick<Decisions, "format"> & Partial<Decisions>; warnings: Warning[] };
}

export function cellsOf(row: Row): string[] {
  const cells: string[] = [];
  for (let j = 0; j < row.count; j++) cells.push(row.text(j));
  return cells;
}

/** `data.csv, line 12, column 7 (854)`; `column` counts from 0. */
export function placeIn(grid: Grid, line: number, column?: number, label?: string): string {
  const row = `${grid.name}, ${grid.rowWord} ${line}`;
  if (column === undefined) return row;
  return `${row}, column ${column + 1}${label ? ` (${label.slice(0, 60)})` : ""}`;
}
