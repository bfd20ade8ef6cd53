import { DataError, type Warning } from "@foldwise/core";
import { quote } from "../messages.js";
import type { Request } from "../request.js";
import { type Grid, placeIn } from "./grid.js";
import { headerLabels } from "./header-labels.js";
import {
  beginsLikeData,
  isAxisRow,
  isNameRow,
  isSubheader,
  isUnitRow,
  type Pattern,
} from "./header-tests.js";
import { isDecoration, isNumberAt, isNumericColumn, isTextAt, type Line, toLine } from "./line.js";
import { commonest, isCounter } from "./sequences.js";
import { namesAxis } from "./words.js";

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

function findPattern(lines: readonly Line[]): Pattern {
  // Each line counts as often as it has numbers, so that titles and footers count for little.
  const weights = lines.map(({ numberCount }) => numberCount ** 0.5 + 0.001);
  const numberCount = commonest(lines.map((line) => line.numberCount).reverse(), weights.toReversed());
  const full = lines.filter((line) => line.numberCount > numberCount / 2 || numberCount === 0);
  const cellCount = commonest(full.map(({ cells }) => cells.length).reverse());
  const regular = full.filter(({ cells }) => cells.length === cellCount);
  // The first of them may be a header.
  const rows = regular.length > 1 ? regular.slice(1) : regular;
  const example = rows[rows.length >> 1];
  const columns = example.cells.map((_, j) => j);
  const lead = columns.findIndex((j) => regular.some(({ cells }) => cells[j] !== ""));
  const numeric = columns.filter((j) => isNumericColumn(rows, j));
  return { cellCount, numberCount, numeric, lead, leadIsNumeric: numeric.includes(lead), example };
}

/** The row of names above `start`, or −1. Rows between the two belong to the table. */
function findNames(lines: readonly Line[], start: number, pattern: Pattern): number {
  const isNarrow = pattern.leadIsNumeric && pattern.numberCount < 8;
  let found = -1;
  for (let i = start - 1; i >= 0; i--) {
    const line = lines[i];
    if (isNameRow(line, pattern)) {
      if (found >= 0 && line.line + 1 < lines[i + 1].line) break;
      found = i;
      if (!isUnitRow(line) && line.numberCount === 0) break;
    } else if (found >= 0 && line.numberCount <= pattern.numberCount / 2) break;
    else if (isNarrow && !beginsLikeData(line, pattern) && line.numberCount < 2) break;
  }
  return found;
}

/** The indices of the header (−1 for none) and of the first line after it. */
function findStart(lines: readonly Line[], pattern: Pattern, header: boolean | undefined): [number, number] {
  const { cellCount, numberCount, lead } = pattern;
  if (numberCount === 0) {
    const first = lines.findIndex(({ cells }) => cells.length === cellCount);
    const recurs = lines.some((line, i) => i > first && line.cells.join() === lines[first].cells.join());
    return (header ?? !recurs) ? [first, first + 1] : [-1, first];
  }
  const isFull = (line: Line) =>
    line.numberCount > numberCount / 2 &&
    (numberCount >= 8 || (line.used <= cellCount && line.cells.length >= cellCount - 1));
  const first = lines.findIndex(isFull);
  let start = first;
  if (pattern.leadIsNumeric) start = lines.findIndex((line) => isFull(line) && isNumberAt(line, lead));
  if (start < 0) start = first;

  // Rows of settings, one value a spectrum, may come before the axis row.
  const titled = lines.findIndex(
    (line, i) => i <= start && isFull(line) && namesAxis(line.cells[lead] ?? ""),
  );
  for (const candidate of header === false ? [] : new Set([first, titled, start - 1, start])) {
    if (candidate < 0 || !isFull(lines[candidate])) continue;
    const above = findNames(lines, candidate, pattern);
    const hasNamesAbove = above >= 0 && (!isUnitRow(lines[above]) || lines[above].used > numberCount / 2);
    const below = lines.slice(candidate + 1, candidate + 30).filter(isFull);
    if (isAxisRow(lines[candidate], below, pattern, hasNamesAbove)) return [candidate, candidate + 1];
  }
  const names = findNames(lines, start, pattern);
  if (names >= 0 && header !== false) return [names, names + 1];
  const belongs = (line: Line) =>
    (beginsLikeData(line, pattern) && (line.used > 2 || line.used === cellCount)) ||
    (numberCount > 2 && line.numberCount > numberCount / 2 && line.used >= cellCount - 1) ||
    (line.cells.length === cellCount && line.cells.every((_, j) => !isTextAt(line, j)));
  if (numberCount >= 8) start = first;
  while (start > 0 && belongs(lines[start - 1])) start--;
  if (header) return [start, start + 1];
  // A line with a cell over nearly every column is a header of some kind, never a title.
  const above = lines[start - 1];
  const spansTable =
    above?.cells.length === cellCount && above.cells.filter(Boolean).length >= Math.max(3, 0.6 * cellCount);
  return [spansTable && header === undefined && above.line + 1 === lines[start].line ? start - 1 : -1, start];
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
  const stray = above.findLast((line) => line.numberCount === line.used);
  return {
    header,
    subheaders,
    labels: headerLabels(header, [...subheaders, ...above.slice(-1)], body, rest),
    body,
    firstLine: lines[start - 1] && header ? lines[start - 1].line + 1 : lines[start].line,
    lead: pattern.lead,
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
