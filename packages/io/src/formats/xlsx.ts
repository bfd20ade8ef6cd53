import { DataError, type TaskOptions, type Warning } from "@foldwise/core";
import readWorkbook from "read-excel-file/universal";
import { parseNumber } from "../grid/cells.js";
import { type Cells, cellsOf, type Grid, type Row, SAMPLE_ROWS } from "../grid/grid.js";
import { readGrid } from "../grid/read-grid.js";
import { quote } from "../messages.js";
import { namesIn, type Request } from "../request.js";
import { matchingNames, requireName } from "../select/names.js";
import { reportReading } from "../source.js";
import { findDecimal } from "../text/dialect.js";
import type { Table } from "../types.js";
import { type Candidate, chooseLargest } from "./choose.js";
import { prepareWorkbook } from "./xlsx-archive.js";

type Data = readonly (readonly unknown[])[];

/** `rows` and `columns` count only numbers. */
interface Sheet extends Candidate {
  readonly data: Data;
}

const BATCH_ROWS = 256;
const SAMPLE_CELLS = 20_000;

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toJSON()?.replace("T00:00:00.000Z", "") ?? "invalid date";
  return String(cell ?? "").trim();
}

function rowAt(data: Data, index: number): Row {
  const cells = data[index];
  return {
    line: index + 1,
    count: cells.length,
    numbers: cells.map((cell) => (Number.isFinite(cell) ? (cell as number) : Number.NaN)),
    unterminated: false,
    text: (j) => textOf(cells[j]),
  };
}

function toSheet({ sheet, data }: { sheet: string; data: Data }): Sheet {
  const isNumber = (cell: unknown) =>
    typeof cell === "number" || (typeof cell === "string" && /^[-+]?\d[\d.,e+-]*$/i.test(cell));
  const counts = data.map((row) => row.filter(isNumber).length).filter((count) => count > 0);
  return { name: sheet, data, rows: counts.length, columns: counts.reduce((a, b) => Math.max(a, b), 0) };
}

function chooseSheet(
  file: string,
  sheets: readonly Sheet[],
  request: Request,
): { chosen: Sheet; warnings: Warning[] } {
  const names = sheets.map(({ name }) => name);
  const { sheet } = request;
  if (sheet !== undefined) {
    const isName = typeof sheet === "string" && matchingNames(names, sheet).length > 0;
    return {
      chosen:
        (!isName && sheets[Number(sheet) - 1]) || sheets[requireName(file, names, String(sheet), "sheet")],
      warnings: [],
    };
  }
  const filled = sheets.filter(({ data }) => data.length > 0);
  if (filled.length === 1) return { chosen: filled[0], warnings: [] };
  const mentionsY = ({ data }: Sheet) => {
    const top = data.slice(0, 20).flat().map(textOf);
    return namesIn(request.y).some((name) => matchingNames(top, name).length > 0);
  };
  const withY = request.referencesOnly ? filled.filter(mentionsY) : [];
  if (withY.length === 1) return { chosen: withY[0], warnings: [] };
  return chooseLargest(
    file,
    filled.filter(({ rows }) => rows > 0),
    "sheet",
  );
}

function toGrid(name: string, { name: sheet, data }: Sheet, warnings: Warning[], request: Request): Grid {
  const sample: Cells[] = [];
  const most = Math.max(40, Math.min(SAMPLE_ROWS, SAMPLE_CELLS / (data[0]?.length ?? 1)));
  let next = request.skip ?? 0;
  for (; next < data.length && sample.length < most; next++) {
    const cells = cellsOf(rowAt(data, next));
    if (cells.some((cell) => cell !== "")) sample.push({ line: next + 1, cells });
  }
  // The decimal mark concerns only numbers stored as text.
  const texts = sample.map(({ line, cells }) => ({
    line,
    cells: cells.filter((_, j) => typeof data[line - 1][j] === "string"),
  }));
  const decimal = request.decimal ?? findDecimal(name, texts, null);
  return {
    name,
    rowWord: `sheet ${quote(sheet)}, row`,
    sample,
    sampleIsWhole: next >= data.length,
    toNumber(text) {
      const value = parseNumber(text, ".", request.decimal === ".");
      return Number.isNaN(value) && decimal === "," ? parseNumber(text, ",") : value;
    },
    async *batches(task: TaskOptions) {
      for (let first = 0; first < data.length; first += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, data.length - first);
        yield Array.from({ length }, (_, i) => rowAt(data, first + i));
        await reportReading(task, first + length, data.length);
      }
    },
    outcome: () => ({ decisions: { format: "xlsx", sheet }, warnings }),
  };
}

export async function readXlsx(file: string, bytes: Uint8Array, request: Request): Promise<Table> {
  let sheets: Sheet[];
  try {
    sheets = (await readWorkbook(prepareWorkbook(file, bytes))).map(toSheet);
  } catch (cause) {
    if (cause instanceof DataError) throw cause;
    throw new DataError(
      `${file}: the workbook is damaged or cut short (${quote(String((cause as Error).message))}).`,
      { cause },
    );
  }
  const { chosen, warnings } = chooseSheet(file, sheets, request);
  return readGrid(toGrid(file, chosen, warnings, request), request);
}
