import { DataError, type Warning } from "@foldwise/core";
import { counted, quote } from "../messages.js";
import { axisValue } from "./axis-labels.js";
import type { Frame } from "./frame.js";
import { cellsOf, type Grid, placeIn, type Row } from "./grid.js";
import { isDecoration, isNumberAt, isNumericColumn, type Line, toLine } from "./line.js";
import { shapeOf } from "./words.js";

/**
 * Tells the rows of a table from what surrounds them, in one pass. Notes may only follow the last row, and
 * whatever could be a damaged row is refused.
 */
export class Body {
  readonly skippedLines: number[] = [];
  private readonly width: number;
  private readonly probe: number;
  private readonly key: number;
  private readonly keyIsNumeric: boolean;
  private readonly nameShapes: ReadonlySet<string>;
  private firstNote: Line | null = null;
  private noteIsDoubtful = false;
  private lastLine: number;

  /** `axisColumn` is set when spectra are in columns. */
  constructor(
    private readonly grid: Grid,
    private readonly frame: Frame,
    private readonly axisColumn: number | null,
  ) {
    this.width = frame.labels.length;
    this.key = axisColumn ?? frame.lead;
    this.probe =
      axisColumn ?? Math.max(0, frame.body[0].numbers.slice(0, this.width).findLastIndex(Number.isFinite));
    this.keyIsNumeric = isNumericColumn(frame.body, this.key);
    this.nameShapes = new Set(frame.body.map(({ cells }) => shapeOf(cells[this.key] ?? "")));
    this.lastLine = frame.firstLine - 1;
  }

  accepts(row: Row): boolean {
    const probe = row.numbers[this.probe];
    const isPlain =
      (row.count === this.width || (row.count === this.width + 1 && row.text(this.width) === "")) &&
      row.line >= this.frame.firstLine &&
      !Number.isNaN(probe) &&
      probe !== this.frame.header?.numbers[this.probe] &&
      !this.firstNote;
    if (!isPlain && !this.examine(row)) return false;
    this.lastLine = row.line;
    return true;
  }

  warnings(): Warning[] {
    if (!this.firstNote || !this.noteIsDoubtful) return [];
    const message = `${this.describe(this.firstNote)} and any lines after it were read as a footer, not as data.`;
    return [{ code: "LINES_SKIPPED", message }];
  }

  private examine(row: Row): boolean {
    const { frame, grid, width } = this;
    const line = toLine(grid, { line: row.line, cells: cellsOf(row) });
    if (line.used === 0 || line.line === frame.header?.line) return false;
    if (line.line < frame.firstLine || this.isAside(line)) return this.skip(line);
    const afterBlank = line.line > this.lastLine + 1;
    if (this.isNote(line, afterBlank, row.unterminated)) {
      if (!this.firstNote)
        this.noteIsDoubtful = this.axisColumn === null || (line.numberCount > 0 && !afterBlank);
      this.firstNote ??= line;
      return this.skip(line);
    }
    if (this.firstNote)
      throw new DataError(
        `${this.describe(this.firstNote)} is not a row of ${width} cells, but more data follow it.`,
      );
    if (line.cells.length >= width && line.used <= width) return true;
    const found = line.used > width ? line.used : line.cells.length;
    const reference = frame.header ? `the header has ${width}` : `the other rows have ${width}`;
    const cause = row.unterminated && found < width ? "; the file seems cut short" : "";
    const problem =
      found > width
        ? `extra value ${quote(line.cells[line.used - 1])}`
        : `nothing after ${quote(line.cells[found - 1])}`;
    throw new DataError(
      `${placeIn(grid, line.line)}: ${counted(found, "cell")} where ${reference} (${problem})${cause}.`,
    );
  }

  /** Rulers, comments, and the header again where files were joined. */
  private isAside(line: Line): boolean {
    const { header } = this.frame;
    if (isDecoration(line)) return true;
    if (
      /^(?:#|%|\/\/)(?:\s|$)/.test(line.cells[0]) &&
      line.numberCount < this.width / 2 &&
      line.used < this.width
    )
      return true;
    return (
      header !== null &&
      header.numberCount < header.used &&
      line.cells.every((cell, j) => cell === header.cells[j]) &&
      line.used === header.used
    );
  }

  private isNote(line: Line, afterBlank: boolean, unterminated: boolean): boolean {
    const { width, key } = this;
    const first = line.cells[key] ?? "";
    const isApart = afterBlank || this.firstNote !== null;
    const isMostlyNumbers = line.numberCount > width / 2;
    if (this.axisColumn !== null) {
      if (isNumberAt(line, key) || !Number.isNaN(axisValue(first)))
        return this.firstNote !== null && !isMostlyNumbers;
      if (/^[-+.\d]*$/.test(first.slice(0, 2)) && !isApart) return false;
      return width - key <= 2 || this.firstNote !== null || (line.used < width && !isMostlyNumbers);
    }
    if (isMostlyNumbers || isNumberAt(line, key)) return false;
    const shape = shapeOf(first);
    const isName =
      this.nameShapes.has(shape) ||
      (unterminated && [...this.nameShapes].some((name) => name.startsWith(shape)));
    if (isName && !this.keyIsNumeric) return false;
    if (line.cells.length >= width && line.used <= width) {
      // Spreadsheets pad a note to the table's width.
      const isProse = /\s|:$/.test(first);
      if (line.used > key + 2) return false;
      return width > 4
        ? isApart || (isProse && (line.numberCount === 0 || first.endsWith(":")))
        : this.firstNote !== null || (isApart && isProse && line.numberCount === 0);
    }
    if (isApart || this.keyIsNumeric || first.endsWith(":")) return true;
    return (
      line.numberCount === 0 &&
      !(unterminated && /^[\p{L}\d_.-]+$/u.test(first) && !/^(?:end|eof)$/i.test(first))
    );
  }

  private skip({ line }: Line): false {
    this.skippedLines.push(line);
    return false;
  }

  private describe({ line, cells }: Line): string {
    return `${placeIn(this.grid, line)}: ${quote(cells.join(" ").trim())}`;
  }
}
