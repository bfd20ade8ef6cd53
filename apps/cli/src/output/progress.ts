import type { Progress } from "@foldwise/core";

const FIRST_AFTER_MS = 150;
const REDRAW_MS = 80;
const ERASE_LINE = "\r\x1b[2K";

let nextDraw = performance.now() + FIRST_AFTER_MS;
let drawn = false;

/** A bar on standard error, if that is a terminal and the work lasts long enough to need one. */
export function showProgress({ stage, done, total }: Progress): void {
  if (!process.stderr.isTTY || process.env.TERM === "dumb" || performance.now() < nextDraw) return;
  nextDraw = performance.now() + REDRAW_MS;
  const share = total > 0 ? Math.min(1, done / total) : 0;
  const figures = ` ${String(Math.floor(100 * share)).padStart(3)}%  ${done}/${total}`;
  const columns = process.stderr.columns || 80;
  const width = Math.max(5, Math.min(30, columns - stage.length - figures.length - 2));
  const filled = Math.round(share * width);
  const line = `${stage} ${"█".repeat(filled)}${"░".repeat(width - filled)}${figures}`;
  process.stderr.write(ERASE_LINE + line.slice(0, columns - 1));
  drawn = true;
}

export function clearProgress(): void {
  if (drawn) process.stderr.write(ERASE_LINE);
  drawn = false;
}
