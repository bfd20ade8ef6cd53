import { beginsLikeData, isAxisRow, isNameRow, isUnitRow, type Pattern } from "./header-tests.js";
import { isNumberAt, isNumericColumn, isTextAt, type Line } from "./line.js";
import { commonest } from "./sequences.js";
import { namesAxis } from "./words.js";

export function findPattern(lines: readonly Line[]): Pattern {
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
      if (found >= 0 && (line.line + 1 < lines[i + 1].line || line.cells.length > pattern.cellCount)) break;
      found = i;
      // Units have the names above them, and a row with numbers may be a damaged first row.
      if (line.numberCount === 0 ? !isUnitRow(line) : isNarrow && pattern.numberCount <= 2) break;
    } else if (found >= 0 && line.numberCount <= pattern.numberCount / 2) break;
    else if (isNarrow && isTextAt(line, pattern.lead) && line.numberCount < 2) break;
  }
  return found;
}

/** The indices of the header (−1 for none) and of the first line after it. */
export function findStart(
  lines: readonly Line[],
  pattern: Pattern,
  header: boolean | undefined,
): [number, number] {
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
    const namesBelow = lines
      .slice(candidate + 1, start)
      .some((line) => line.numberCount === 0 && isNameRow(line, pattern) && !isUnitRow(line));
    if (namesBelow) continue;
    const above = findNames(lines, candidate, pattern);
    const hasNamesAbove = above >= 0 && (!isUnitRow(lines[above]) || lines[above].used > numberCount / 2);
    const below = lines.slice(candidate + 1, candidate + 30).filter(isFull);
    if (isAxisRow(lines[candidate], below, pattern, hasNamesAbove)) return [candidate, candidate + 1];
  }
  const names = findNames(lines, start, pattern);
  if (names >= 0 && header !== false) return [names, names + 1];
  const belongs = (line: Line) =>
    (beginsLikeData(line, pattern) && (line.used > 2 || line.used === cellCount || !pattern.leadIsNumeric)) ||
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
