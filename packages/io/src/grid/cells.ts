import { DataError } from "@foldwise/core";
import { quote } from "../messages.js";

export type Decimal = "." | ",";

const PLAIN = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;
const GROUPED = {
  ".": /^[-+]?[1-9]\d{0,2}(?:[,'’\s]\d{3})+(?:\.\d+)?$/,
  ",": /^[-+]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d+)?$/,
};
const MISSING_LABEL = /^(?:|na|n\/a|#n\/a|#na|<na>|[-+#]?nan|null)$/i;
const MISSING_NUMBER = /^(?:none|missing|n\.a\.|-+|[.?–—]|#nv|-?nan\(ind\)|-?1\.#(?:qnan|ind)0*)$/i;
const INFINITE = /^[-+−]?(?:inf|infinity|∞|1\.#inf0*)$/i;

/**
 * The number a cell spells, or NaN. A comma, point or space marks thousands only beside a decimal mark, since
 * 1,234 alone is ambiguous, unless the user has said which mark is which.
 */
export function parseNumber(cell: string, decimal: Decimal, markIsCertain = false): number {
  if (decimal === "." && PLAIN.test(cell)) return Number(cell);
  if (INFINITE.test(cell)) return /^[-−]/.test(cell) ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
  // Typographic minus signs, full-width digits and Fortran's 1.0D+02.
  let text = cell
    .replace(/[−–]/g, "-")
    .replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"))
    .replace(/(?<=\d)d(?=[-+]\d+$)/i, "e");
  if (
    (markIsCertain || text.includes(decimal) || /['’\u00a0\u2009\u202f]/.test(text)) &&
    GROUPED[decimal].test(text)
  )
    text = text.replace(decimal === "." ? /[,'’\s]/g : /[.'’\s]/g, "");
  if (decimal === ",") text = text.includes(".") ? "" : text.replace(",", ".");
  return PLAIN.test(text) ? Number(text) : Number.NaN;
}

export function numberParser(decimal: Decimal, markIsCertain: boolean): (cell: string) => number {
  return (cell) => parseNumber(cell, decimal, markIsCertain);
}

export function isMissingLabel(cell: string): boolean {
  return MISSING_LABEL.test(cell);
}

export function isMissing(cell: string): boolean {
  return MISSING_LABEL.test(cell) || MISSING_NUMBER.test(cell);
}

/** Passes a finite value, or NaN for a cell marked as missing; refuses the rest. */
export function finiteOrGap(value: number, cell: string, place: () => string): number {
  if (Number.isFinite(value) || (Number.isNaN(value) && isMissing(cell))) return value;
  if (!Number.isNaN(value))
    throw new DataError(`${place()}: ${quote(cell)} is infinite; values must be finite.`);
  const advice = /^[-+]?\d+[.,]\d+$/.test(cell) ? " with this file's decimal mark (see --decimal)" : "";
  throw new DataError(`${place()}: ${quote(cell)} is not a number${advice}.`);
}
