import { DataError } from "./errors.js";

/** Any axis may stray from a straight line by this share of its step. */
const SLACK = 0.01;
/** With a step of fewer units of the last digit, rounding could not be told from a missing or moved point. */
const UNITS_PER_STEP = 3;

/** Refuses an axis that repeats a value or turns back. */
export function checkMonotonic(axis: Float64Array): void {
  const direction = Math.sign(axis[1] - axis[0]);
  for (let k = 1; k < axis.length; k++) {
    if (direction * (axis[k] - axis[k - 1]) > 0) continue;
    throw new DataError(
      `the axis must only rise or only fall, but variable ${k + 1} is at ${axis[k]}, after ${axis[k - 1]}. ` +
        "Put the columns in order, each axis value once.",
    );
  }
}

/**
 * The signed step of an evenly spaced axis, or null for an uneven one. An axis that is even but for the rounding
 * of its values counts as even, and its step is the least-squares slope. The axis must be monotonic.
 */
export function evenStep(axis: Float64Array): number | null {
  const last = axis.length - 1;
  if (last < 1) return null;
  checkMonotonic(axis);
  const chord = (axis[last] - axis[0]) / last;
  let narrowest = Number.POSITIVE_INFINITY;
  let widest = 0;
  let stray = 0;
  let tilt = 0;
  for (let k = 1; k <= last; k++) {
    const gap = Math.abs(axis[k] - axis[k - 1]);
    const offset = axis[k] - axis[0] - k * chord;
    if (gap < narrowest) narrowest = gap;
    if (gap > widest) widest = gap;
    if (Math.abs(offset) > stray) stray = Math.abs(offset);
    tilt += (k - last / 2) * offset;
  }
  const step = chord + (12 * tilt) / (last * (last + 1) * (last + 2));
  if (stray <= SLACK * Math.abs(chord)) return step;
  // Rounding moves a point, and the chord through the ends, by half a unit each, and leaves two sizes of gap.
  const unit = roundingUnit(axis, Math.abs(chord));
  return stray < unit && widest - narrowest < 1.5 * unit ? step : null;
}

/** The coarsest of 1, 0.1, 0.01, … that the axis may have been rounded to, or 0 if none could matter. */
function roundingUnit(axis: Float64Array, step: number): number {
  const decade = (value: number): number => 10 ** Math.floor(Math.log10(Math.abs(value)));
  const isMultiple = (value: number, of: number): boolean =>
    Math.abs(value / of - Math.round(value / of)) < 1e-3;
  const top = decade(Math.max(Math.abs(axis[0]), Math.abs(axis[axis.length - 1])));
  for (let unit = 1; unit > SLACK * step; unit /= 10) {
    // Rounding to four or more significant digits leaves smaller values more decimals: 996.2, 1000, 1004.
    const isRounded = (value: number): boolean =>
      isMultiple(value, unit) || (top > 999 * unit && isMultiple(value, (unit * decade(value)) / top));
    if (UNITS_PER_STEP * unit <= step && axis.every(isRounded)) return unit;
  }
  return 0;
}
