import { DataError, type Warning } from "@foldwise/core";
import { quote } from "../messages.js";
import type { Request } from "../request.js";
import { type Grid, placeIn } from "./grid.js";
import { headerLabels } from "./header-labels.js";
import { isSubheader } from "./header-tests.js";
import { isDecoration, type Line, toLine } from "./line.js";
import { isCounter } from "./sequences.js";
import { findPattern, findStart } from "./table-start.js";

/** Where the table is in a grid. */
export interface Frame {
  readonly header: Line | null;
  /** Units and second axes between the header and the body. */
  readonly subheaders: readonly Line[];
  /** One for each column; all empty without a header. */
  readonly labels: readonly string[];
  /** The sampled rows of the body, without notes. */
  readonly body: readonly Line[];
  /** From this line on, nothing is passed over without a reason. */
  readonly firstLine: number;
  /** The first column that is not empty. */
  readonly lead: number;
  readonly warnings: readonly Warning[];
}

export function findFrame(grid: Grid, request: Request): Frame {
  const lines = grid.sample
    .filter((line) => !isDecoration(line) && !/^sep=.?$/i.test(line.cells.join("")))
    .map((line) => toLine(grid, line));
  if (lines.length === 0) throw new DataError(`${grid.name}: there is no data in it.`);
  const pattern = findPattern(lines);
  const [headerAt, after] = findStart(lines, pattern, request.header);
  let header = lines[headerAt] ?? null;
  let start = after;
  while (
    header &&
    start + 1 < lines.length &&
    start < after + 4 &&
    isSubheader(lines[start], lines.slice(start + 1, start + 30), pattern)
  )
    start++;
  if (start >= lines.length)
    throw new DataError(
      `${grid.name}: there are no rows of data after ${grid.rowWord} ${lines[start - 1].line}.`,
    );

  const rest = lines.slice(start);
  const regular = rest.filter((line) => line.cells.length === pattern.cellCount);
  const filled = regular.filter((line) => line.numberCount > 0);
  const body = filled.length > 0 ? filled : regular.length > 0 ? regular : rest;
  const subheaders = lines.slice(after, start);
  // Column numbers above the axis: the axis is the header.
  if (
    subheaders[0]?.numberCount > 1 &&
    header.numberCount > 1 &&
    isCounter(header.numbers.filter(Number.isFinite))
  )
    [header, subheaders[0]] = [subheaders[0], header];
  const above = lines.slice(0, header ? headerAt : start);
  const labels = headerLabels(header, [...subheaders, ...above.slice(-1)], body, rest);
  const stray = above.findLast((line) => line.numberCount === line.used);
  return {
    header,
    subheaders,
    labels,
    body,
    firstLine: lines[start - 1] && header ? lines[start - 1].line + 1 : lines[start].line,
    lead: Math.min(pattern.lead, labels.length - 1),
    warnings:
      stray && !header
        ? [
            {
              code: "LINES_SKIPPED",
              message: `${placeIn(grid, stray.line)}: ${quote(stray.cells.join(" "))} was read as a title, not as data.`,
            },
          ]
        : [],
  };
}
