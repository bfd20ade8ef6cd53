import { isNumericColumn, type Line, numbersIn } from "./line.js";
import { isOrdered, share } from "./sequences.js";
import { isUnitLike, namesSample } from "./words.js";

function clean(label: string): string {
  return label
    .replace(/^[#%]\s*(?=\S)/, (mark) => (mark === "%" ? mark : ""))
    .replace(/^'(.*)'$/s, "$1")
    .replace(/\s+/g, " ")
    .trim();
}

/** R writes no label above its row names, so its header is one cell short. */
function lacksCorner(labels: readonly string[], body: readonly Line[]): boolean {
  const first = numbersIn(body, 0);
  if (!isNumericColumn(body, 0)) return !namesSample(labels[0]) || !isNumericColumn(body, 1);
  return first.every(Number.isInteger) && (isOrdered(first) || new Set(first).size === first.length);
}

/** Headers split at spaces or doubled tabs have too many cells: "#", units and empty ones are not columns. */
function closeUp(cells: readonly string[]): string[] {
  const labels: string[] = [];
  for (const cell of cells) {
    if (labels.length > 0 && isUnitLike(cell)) labels[labels.length - 1] += ` ${cell}`;
    else if (cell !== "" && !(labels.length === 0 && /^[#%]$/.test(cell))) labels.push(cell);
  }
  return labels;
}

/** One label for each column of the table. `neighbours` name what a row of axis values leaves blank. */
export function headerLabels(
  header: Line | null,
  neighbours: readonly Line[],
  body: readonly Line[],
  allRows: readonly Line[],
): string[] {
  const width = body.reduce((most, { used }) => Math.max(most, used), 0);
  if (!header) return new Array<string>(width).fill("");
  const cellCount = body[0].cells.length;
  let labels = header.cells.slice(0, Math.max(header.used, width));
  if (header.used > cellCount) {
    const closed = closeUp(labels);
    if (closed.length === width) labels = closed;
  } else if (header.used === width - 1 && header.cells.length < cellCount) {
    const mostAreWider = share(allRows, ({ cells }) => cells.length === cellCount) > 0.5;
    if (mostAreWider && lacksCorner(labels, body)) labels = ["", ...labels.slice(0, header.used)];
  }
  const donors = neighbours.filter(
    (line) => header.numberCount > 0 && line.cells.length === header.cells.length && line.used > 1,
  );
  return labels.map((label, j) => clean(label || (donors.find(({ cells }) => cells[j])?.cells[j] ?? "")));
}
