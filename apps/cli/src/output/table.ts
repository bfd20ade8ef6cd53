/** Columns two spaces apart, aligned right but for those listed. */
export function table(rows: readonly (readonly string[])[], alignedLeft: readonly number[] = []): string[] {
  const widths: number[] = [];
  for (const row of rows)
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, cell.length);
  const pad = (cell: string, column: number): string =>
    alignedLeft.includes(column) ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** Five significant digits. */
export function figure(value: number): string {
  return Math.abs(value) >= 1e5 && Math.abs(value) < 1e12 ? value.toFixed(0) : value.toPrecision(5);
}

export function fixed(value: number | null, decimals: number): string {
  return value === null ? "–" : value.toFixed(decimals);
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
