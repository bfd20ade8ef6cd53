// What a run of numbers looks like: the evidence for telling axes from counters and from measurements.

/** The value with the largest total weight; the first of equals, and 0 if there is none. */
export function commonest(values: readonly number[], weights?: readonly number[]): number {
  const totals = new Map<number, number>();
  for (const [i, value] of values.entries())
    totals.set(value, (totals.get(value) ?? 0) + (weights?.[i] ?? 1));
  return [...totals].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, -1])[0];
}

export function share<T>(items: readonly T[], test: (item: T, index: number) => boolean): number {
  return items.length === 0 ? 0 : items.filter(test).length / items.length;
}

function steps(values: readonly number[]): number[] {
  return values.slice(1).map((value, i) => value - values[i]);
}

/** Rising or falling, but for the few jumps that joined detectors or sorting as text leave. */
export function isOrdered(values: readonly number[]): boolean {
  const gaps = steps(values);
  return share(gaps, (gap) => gap > 0) >= 0.9 || share(gaps, (gap) => gap < 0) >= 0.9;
}

/** Ordered, with each step close to the one before. */
export function isRegular(values: readonly number[]): boolean {
  const gaps = steps(values);
  const isClose = (gap: number, i: number) => gap / gaps[i] > 0.6 && gap / gaps[i] < 1.67;
  return isOrdered(values) && share(gaps.slice(1), isClose) >= 0.8;
}

/** 0, 1, 2, … or 1, 2, 3, … */
export function isCounter(values: readonly number[]): boolean {
  return (values[0] === 0 || values[0] === 1) && values.every((value, i) => value === values[0] + i);
}

/** Whether `value` is of another order of size than `others`, and far outside their range. */
export function isUnlike(value: number, others: readonly number[]): boolean {
  const finite = others.filter(Number.isFinite);
  if (finite.length === 0) return false;
  const low = finite.reduce((a, b) => Math.min(a, b));
  const high = finite.reduce((a, b) => Math.max(a, b));
  const ratio = Math.abs(value) / Math.max(-low, high);
  return (ratio > 5 || ratio < 0.2) && Math.max(low - value, value - high) > 3 * (high - low);
}

/** Mean size of second differences along the rows over that down the columns: large if curves run down. */
export function roughnessRatio(rows: readonly (readonly number[])[]): number {
  let across = 0;
  let down = 0;
  for (let i = 1; i + 1 < rows.length; i++) {
    for (let j = 1; j + 1 < rows[i].length; j++) {
      across += Math.abs(rows[i][j - 1] - 2 * rows[i][j] + rows[i][j + 1]) || 0;
      down += Math.abs(rows[i - 1][j] - 2 * rows[i][j] + rows[i + 1][j]) || 0;
    }
  }
  return across === down ? 1 : across / down;
}
