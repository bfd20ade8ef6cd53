// Headers that read as numbers but may not belong to the axis, such as R's X.1 or a factor called X2.

/** How many columns at each end are suspected, and how many must lie between for the axis to be told from them. */
const SUSPECTS = 3;
const LEAST_CORE = 8;
/** A suspect is far off if it lies this many of the widest steps beyond the rest. */
const FAR_STEPS = 10;

export interface Strays {
  /** Far off, and also spelt otherwise or standing apart: not part of the spectrum. */
  readonly foreign: readonly number[];
  /** Far off, and nothing more. */
  readonly doubtful: readonly number[];
}

/** `values` has each column's position, or NaN. */
export function findStrays(labels: readonly string[], values: readonly number[]): Strays {
  const members = [...values.keys()].filter((j) => Number.isFinite(values[j]));
  const core = members.slice(SUSPECTS, -SUSPECTS);
  if (core.length < LEAST_CORE) return { foreign: [], doubtful: [] };
  const sorted = Float64Array.from(core, (j) => values[j]).sort();
  const reach =
    FAR_STEPS * sorted.reduce((widest, value, k) => Math.max(widest, value - sorted[Math.max(0, k - 1)]), 0);
  const far = [...members.slice(0, SUSPECTS), ...members.slice(-SUSPECTS)].filter(
    (j) => values[j] < sorted[0] - reach || values[j] > sorted[sorted.length - 1] + reach,
  );
  const isPrefixed = (j: number): boolean => /^[a-z]/i.test(labels[j]);
  const standsApart = (j: number): boolean =>
    (j < core[0] ? values.slice(j, core[0]) : values.slice(core[core.length - 1], j)).some(Number.isNaN);
  const foreign = far.filter((j) => isPrefixed(j) !== isPrefixed(core[0]) || standsApart(j));
  return { foreign, doubtful: far.filter((j) => !foreign.includes(j)) };
}
