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
  if (commas.length <= points) return ".";
  if (separator === ";" || !commas.every(({ cell }) => MAYBE_THOUSANDS.test(cell))) return ",";
  throw new DataError(
    `${file}, line ${commas[0].line}: the comma in ${quote(commas[0].cell)} may mark decimals or thousands. ` +
      "Give --decimal , or --decimal . to say which is the decimal mark.",
  );
}
