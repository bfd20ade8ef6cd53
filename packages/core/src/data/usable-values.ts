/** Sums of squares of anything larger could overflow. */
const LARGEST = 1e100;

export const USABLE_RULE = `values must be finite and at most ${LARGEST} in size`;

const RUN = 4096;

/** The index of the first value that is NaN, infinite or too large, or −1. */
export function firstUnusable(values: Float64Array): number {
  for (let start = 0; start < values.length; start += RUN) {
    const end = Math.min(start + RUN, values.length);
    if (absoluteSum(values, start, end) <= LARGEST) continue;
    for (let i = start; i < end; i++) if (!(Math.abs(values[i]) <= LARGEST)) return i;
  }
  return -1;
}

// One comparison a run instead of one a value: NaN and overflow both survive the sum.
function absoluteSum(values: Float64Array, start: number, end: number): number {
  let even = 0;
  let odd = 0;
  let i = start;
  for (; i + 3 < end; i += 4) {
    even += Math.abs(values[i]) + Math.abs(values[i + 1]);
    odd += Math.abs(values[i + 2]) + Math.abs(values[i + 3]);
  }
  for (; i < end; i++) even += Math.abs(values[i]);
  return even + odd;
}
