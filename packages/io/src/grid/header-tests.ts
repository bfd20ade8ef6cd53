import { isNumberAt, isTextAt, type Line, numbersIn } from "./line.js";
import { isOrdered, isRegular, isUnlike, share } from "./sequences.js";
import { isUnitLike, namesAxis, namesSample, shapeOf } from "./words.js";

/** What the rows of numbers in a sample have in common. */
export interface Pattern {
  /** The usual number of cells, and of numbers among them. */
  readonly cellCount: number;
  readonly numberCount: number;
  /** The columns that hold numbers. */
  readonly numeric: readonly number[];
  /** The first column that is not empty, and whether it holds numbers. */
  readonly lead: number;
  readonly leadIsNumeric: boolean;
  /** A typical row. */
  readonly example: Line;
}

/** Begins as the data rows do: with a number, or with a name numbered like theirs. */
export function beginsLikeData(line: Line, { lead, leadIsNumeric, example }: Pattern): boolean {
  if (leadIsNumeric) return isNumberAt(line, lead);
  const name = line.cells[lead] ?? "";
  return /\d/.test(name) && shapeOf(name) === shapeOf(example.cells[lead] ?? "");
}

/** Words above at least half of the numeric columns. R leaves out the label of its row names. */
export function isNameRow(line: Line, pattern: Pattern): boolean {
  const { cellCount, numeric, example } = pattern;
  if (beginsLikeData(line, pattern)) return false;
  const covers = (shift: number) => share(numeric, (j) => j >= shift && isTextAt(line, j - shift));
  if (line.used === example.used - 1 && line.cells.length < cellCount)
    return covers(1) > 0.5 || (covers(1) === 0.5 && line.used > 1);
  return covers(0) >= 0.5 && (line.used > 1 || line.cells.length >= cellCount);
}

/** Units, or a label repeated over many columns: the names are in another row. */
export function isUnitRow({ cells }: Line): boolean {
  const filled = cells.filter((cell) => cell !== "");
  return share(filled, isUnitLike) > 0.5 || new Set(filled).size <= (filled.length + 1) / 2;
}

/** Whether a row of plain numbers is the axis, not the first spectrum. */
export function isAxisRow(
  line: Line,
  below: readonly Line[],
  pattern: Pattern,
  hasNamesAbove: boolean,
): boolean {
  const columns = line.cells.map((_, j) => j).filter((j) => isNumberAt(line, j));
  const shift = below[0]?.used === line.used + 1 ? 1 : 0;
  const values = columns.map((j) => line.numbers[j]);
  const ordered = isOrdered(values);
  const unlike = share(columns, (j) => isUnlike(line.numbers[j], numbersIn(below, j + shift))) >= 0.7;
  const corner = line.cells[pattern.lead] ?? "";
  const isOutside = (j: number) => j < columns[0] || j > columns[columns.length - 1];
  const labels = pattern.numeric.filter((j) => isOutside(j - shift) && isTextAt(line, j - shift)).length;
  const hasTitle = namesSample(corner) || namesAxis(corner);
  if (hasNamesAbove)
    return values.length >= 4 && isRegular(values) && (hasTitle || (corner === "" && unlike));
  if (!pattern.leadIsNumeric && beginsLikeData(line, pattern)) return false;
  if (hasTitle || labels > 1) return true;
  const isLabelled = labels === 1 || corner === "";
  if (unlike) return ordered || isLabelled;
  if (!ordered) return false;
  // Only its steps mark this row. Curves that never turn are in order too, but their steps are not equal.
  const rowIsOrdered = ({ numbers }: Line) =>
    isOrdered(columns.map((j) => numbers[j + shift]).filter(Number.isFinite));
  const isAlone = below.length > 0 && share(below, rowIsOrdered) < 0.5;
  const step = values[1] - values[0];
  const isEven = values.every((value, k) => Math.abs(value - values[0] - k * step) <= 1e-9 * Math.abs(step));
  if (isLabelled)
    return isAlone || below.length === 0 || values.every(Number.isInteger) || (isEven && values.length >= 4);
  return isAlone
    ? isRegular(values) && values.length >= 5
    : below.length > 0 && isEven && values.length >= 10;
}

/** Units, the axis in other units, or pandas' line for the index name, right below the header. */
export function isSubheader(line: Line, below: readonly Line[], pattern: Pattern): boolean {
  if (beginsLikeData(line, pattern) || line.cells.length < pattern.cellCount - 1) return false;
  const corner = line.cells[pattern.lead] ?? "";
  if (line.numberCount > 0) {
    const values = [...new Set(line.numbers.filter(Number.isFinite))];
    if (namesAxis(corner)) return isOrdered(values);
    const unlike = share(pattern.numeric, (j) => isUnlike(line.numbers[j], numbersIn(below, j)));
    return (corner === "" || namesSample(corner)) && values.length >= 3 && isRegular(values) && unlike >= 0.7;
  }
  if (line.used === pattern.lead + 1) return namesSample(corner) && pattern.numberCount > 1;
  if (line.cells.every((cell) => cell === "" || isUnitLike(cell))) return true;
  const words = pattern.numeric.filter((j) => isTextAt(line, j));
  return words.length > 0 && (isUnitRow(line) || !isTextAt(line, pattern.lead) || words.length > 1);
}
