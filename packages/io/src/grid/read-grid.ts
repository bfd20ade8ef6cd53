import type { Request } from "../request.js";
import type { Table } from "../types.js";
import { RowReader } from "./by-rows.js";
import { findFrame } from "./frame.js";
import type { Grid } from "./grid.js";
import { findLayout } from "./layout.js";

export async function readGrid(grid: Grid, request: Request): Promise<Table> {
  const frame = findFrame(grid, request);
  const layout = findLayout(grid, frame, request);
  if (layout === "columns") return (await import("./by-columns.js")).readByColumns(grid, frame, request);
  const table = await new RowReader(
    grid,
    frame,
    request,
    layout === "rows" && !request.referencesOnly,
  ).table();
  return layout === "long" ? (await import("./long.js")).fromLongFormat(table, request) : table;
}

/** Null unless each row is a sample. */
export function rowReaderFor(grid: Grid, request: Request): RowReader | null {
  const frame = findFrame(grid, request);
  return findLayout(grid, frame, request) === "rows" ? new RowReader(grid, frame, request, true) : null;
}
