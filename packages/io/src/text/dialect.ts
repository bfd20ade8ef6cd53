import { DataError } from "@foldwise/core";
import { type Decimal, parseNumber } from "../grid/cells.js";
import type { Cells } from "../grid/grid.js";
import { commonest, isOrdered } from "../grid/sequences.js";
import { quote } from "../messages.js";
import type { ReadOptions } from "../types.js";

const NAMED: Record<string, string> = { tab: "\t", "\\t": "\t", space: " " };
const COMMA_DECIMAL = /^[-+−]?[\d.\s]*,\d+(?:e[-+]?\d+)?$/i;
const POINT_DECIMAL = /^[-+−]?[\d,]*\.\d+(?:e[-+]?\d+)?$/i;
const MAYBE_THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

interface Split {
  readonly separator: string;
  readonly lines: readonly Cells[];
  /** Cells that are numbers, and cells that are several numbers still joined. */
  readonly numbers: number;
  readonly joined: number;
  /** The usual number of cells in a line. */
  readonly width: number;
}

function judge(separator: string, lines: readonly Cells[]): Split {
  let numbers = 0;
  let joined = 0;
  const weights = lines.map(({ cells }) => {
    const before = numbers;
    for (const cell of cells) {
      if (!Number.isNaN(parseNumber(cell, cell.includes(",") ? "," : "."))) numbers++;
      else if (/^[-+\d.eE\s,;|]+$/.test(cell) && /\d[\s,;|]+[-+.\d]/.test(cell)) joined++;
    }
    return numbers - before + 0.01;
  });
  const widths = lines.map(({ cells }) => cells.length);
  return { separator, lines, numbers, joined, width: commonest(widths, weights) };
}

/** The separator that frees the most numbers. Spaces also occur in names, so they are tried last. */
export function findSeparator(
  file: string,
  head: Uint8Array,
  split: (separator: string) => readonly Cells[],
  { separator, decimal }: ReadOptions,
): Pick<Split, "separator" | "lines"> {
  const given = (mark: string) => ({ separator: mark, lines: split(mark) });
  if (separator !== undefined) return given(NAMED[separator] ?? separator);
  const declared = /^"?sep=([\t,;| ])"?[\r\n]/i.exec(String.fromCharCode(...head.subarray(0, 8)));
  if (declared) return given(declared[1]);

  const score = ({ numbers, joined }: Split) => numbers - 2 * joined;
  let best: Split | undefined;
  for (const mark of ["\t", ";", "|", ",", " "]) {
    if (!head.includes(mark.charCodeAt(0))) continue;
    if (mark === " " && best && best.joined < best.lines.length / 4) continue;
    const candidate = judge(mark, split(mark));
    if (candidate.width < 2 || (mark === "," && isOneCommaColumn(file, candidate.lines, decimal))) continue;
    if (mark === " " && candidate.numbers === 0) continue;
    if (!best || score(candidate) > score(best)) best = candidate;
  }
  return best ?? given("\t");
}

/** Lines like `22,5` are one number or two. */
function isOneCommaColumn(file: string, lines: readonly Cells[], decimal: Decimal | undefined): boolean {
  const body = lines.filter(({ cells }) => /^[-+]?\d+$/.test(cells[0]));
  const isPair = ({ cells }: Cells) => cells.length === 1 || (cells.length === 2 && /^\d+$/.test(cells[1]));
  const others = lines.filter((line) => !body.includes(line));
  if (body.length === 0 || !body.every(isPair) || others.some(({ cells }) => cells.length > 1)) return false;
  if (decimal) return decimal === ",";
  if (body.some(({ cells }) => cells.length === 1 || /^0\d/.test(cells[1]))) return true;
  if (isOrdered(body.map(({ cells }) => Number(cells[0])))) return false;
  if (others.length > 0) return true;
  throw new DataError(
    `${file}, line ${body[0].line}: ${quote(body[0].cells.join(","))} may be one number or two. ` +
      "Give --decimal , for one or --separator , for two.",
  );
}

/** A column of nothing but values like 661 and 1.454 probably counts in thousands. */
function checkPoints(file: string, lines: readonly Cells[]): "." {
  const isGrouped = (cell = "") => /^-?[1-9]\d?\.\d{3}$/.test(cell);
  const isHundreds = (cell = "") => /^-?[1-9]\d\d$/.test(cell);
  const body = lines.slice(1);
  for (const j of body.at(-1)?.cells.keys() ?? []) {
    if (!body.every(({ cells }) => isGrouped(cells[j]) || /^-?\d{0,3}$/.test(cells[j] ?? ""))) continue;
    const grouped = body.find(({ cells }) => isGrouped(cells[j]));
    if (grouped && body.filter(({ cells }) => isHundreds(cells[j])).length > 1)
      throw unclearMark(file, grouped.line, grouped.cells[j]);
  }
  return ".";
}

function unclearMark(file: string, line: number, cell: string): DataError {
  return new DataError(
    `${file}, line ${line}: ${quote(cell)} may have a decimal mark or a thousands mark. ` +
      'Name the decimal mark with --decimal "." or --decimal ",".',
  );
}

/** The mark that most numbers use. */
export function findDecimal(file: string, lines: readonly Cells[], separator: string | null): Decimal {
  let points = 0;
  const commas: { line: number; cell: string }[] = [];
  for (const { line, cells } of lines) {
    for (const cell of cells) {
      if (POINT_DECIMAL.test(cell)) points++;
      else if (COMMA_DECIMAL.test(cell)) commas.push({ line, cell });
    }
  }
  if (commas.length <= points) return checkPoints(file, lines);
  if (separator === ";" || !commas.every(({ cell }) => MAYBE_THOUSANDS.test(cell))) return ",";
  throw unclearMark(file, commas[0].line, commas[0].cell);
}
