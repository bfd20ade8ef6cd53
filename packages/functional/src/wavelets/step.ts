// One split of n points into low-pass and high-pass halves, and its inverse. Both work on a padded copy, so the
// filter loops know nothing of boundaries.
import type { Filters } from "./filters.js";
import type { WaveletBoundary } from "./types.js";

/** The padded signal is `before` values, the n points, and the rest. */
export interface Step {
  readonly points: number;
  /** The number of coefficients in each half. */
  readonly half: number;
  readonly before: number;
  /** For each padding value in turn, the point that it repeats, or −1 for a zero. */
  readonly repeated: Int32Array;
  /** The same for the inverse: the point that each padding value is added to. */
  readonly wrapped: Int32Array;
}

/** Where a signal and its halves lie in the workspace. */
export interface Split {
  readonly step: Step;
  readonly signalAt: number;
  readonly lowAt: number;
  readonly highAt: number;
}

const modulo = (i: number, period: number): number => ((i % period) + period) % period;

/** The point that stands at position i outside a signal of n points. */
export const CONTINUATIONS: Readonly<Record<WaveletBoundary, (i: number, n: number) => number>> = {
  // An odd signal is first made even by repeating its last point.
  periodization: (i, n) => Math.min(modulo(i, n + (n % 2)), n - 1),
  zero: () => -1,
  periodic: modulo,
  symmetric: (i, n) => Math.min(modulo(i, 2 * n), modulo(-1 - i, 2 * n)),
};

export function planStep(points: number, taps: number, boundary: WaveletBoundary): Step {
  const wraps = boundary === "periodization";
  const half = (points + (wraps ? 1 : taps - 1)) >> 1;
  const before = wraps ? taps / 2 - 1 : taps - 2;
  const outside = new Int32Array(2 * half + taps - 2 - points).map(
    (_, k) => (k < before ? k : k + points) - before,
  );
  return {
    points,
    half,
    before,
    repeated: outside.map((i) => CONTINUATIONS[boundary](i, points)),
    wrapped: outside.map((i) => {
      const point = modulo(i, 2 * half);
      return wraps && point < points ? point : -1;
    }),
  };
}

/** Pads with the points that `sources` lists: `repeated` gives the transform, `wrapped` the adjoint of `merge`. */
export function split(
  { low, high }: Filters,
  { step, signalAt, lowAt, highAt }: Split,
  sources: Int32Array,
  work: Float64Array,
  padded: Float64Array,
): void {
  const { points, half, before } = step;
  for (let i = 0; i < points; i++) padded[before + i] = work[signalAt + i];
  for (let k = 0; k < sources.length; k++)
    padded[k < before ? k : k + points] = sources[k] < 0 ? 0 : work[signalAt + sources[k]];
  const taps = low.length;
  for (let i = 0; i < half; i++) {
    let smooth = 0;
    let detail = 0;
    for (let k = 0; k < taps; k += 2) {
      const even = padded[2 * i + k];
      const odd = padded[2 * i + k + 1];
      smooth += low[k] * even + low[k + 1] * odd;
      detail += high[k] * even + high[k + 1] * odd;
    }
    work[lowAt + i] = smooth;
    work[highAt + i] = detail;
  }
}

export function merge(
  { low, high }: Filters,
  { step, signalAt, lowAt, highAt }: Split,
  work: Float64Array,
  padded: Float64Array,
): void {
  const { points, half, before, wrapped } = step;
  const pairs = low.length >> 1;
  // Each pair of outputs gathers from the coefficients that reach it, so sums stay in registers.
  for (let i = 0; i < half + pairs - 1; i++) {
    let even = 0;
    let odd = 0;
    for (let j = Math.max(0, i - half + 1), end = Math.min(pairs, i + 1); j < end; j++) {
      const smooth = work[lowAt + i - j];
      const detail = work[highAt + i - j];
      even += low[2 * j] * smooth + high[2 * j] * detail;
      odd += low[2 * j + 1] * smooth + high[2 * j + 1] * detail;
    }
    padded[2 * i] = even;
    padded[2 * i + 1] = odd;
  }
  for (let i = 0; i < points; i++) work[signalAt + i] = padded[before + i];
  for (let k = 0; k < wrapped.length; k++)
    if (wrapped[k] >= 0) work[signalAt + wrapped[k]] += padded[k < before ? k : k + points];
}
