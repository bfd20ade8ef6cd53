import { isMissing } from "./cells.js";
import type { Cells, Grid } from "./grid.js";

/** A sampled row, parsed. */
export interface Line extends Cells {
  /** NaN where a cell is not a number. */
  readonly numbers: readonly number[];
  readonly numberCount: number;
  /** The number of cells up to the last that is not empty. */
  readonly used: number;
}

export function toLine(grid: Grid, { line, cells }: Cells): Line {
  const numbers = cells.map((cell) => grid.toNumber(cell));
  return {
    line,
    cells,
    numbers,
    numberCount: numbers.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0),
    used: cells.findLastIndex((cell) => cell !== "") + 1,
  };
}

export function isNumberAt({ numbers }: Line, column: number): boolean {
  return !Number.isNaN(numbers[column] ?? Number.NaN);
}

/** Neither a number nor a mark for a missing one. */
export function isTextAt(line: Line, column: number): boolean {
  return !isNumberAt(line, column) && !isMissing(line.cells[column] ?? "");
}

export function numbersIn(lines: readonly Line[], column: number): number[] {
  return lines.map(({ numbers }) => numbers[column] ?? Number.NaN);
}

/** At least half of what the column holds is numbers. */
export function isNumericColumn(lines: readonly Line[], column: number): boolean {
  let numbers = 0;
  let texts = 0;
  for (const line of lines) {
    if (isNumberAt(line, column)) numbers++;
    else if (isTextAt(line, column)) texts++;
  }
  return numbers > 0 && numbers >= texts;
}

/** A ruler or a code fence. */
export function isDecoration({ cells }: Cells): boolean {
  return (
    /^(?:[-=*_+~|]{3}[-=*_+~|:\s]*|```\w*)$/.test(cells.join("")) && cells.some((cell) => cell.length > 2)
  );
}
