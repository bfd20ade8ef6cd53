// Draws from N(Q⁻¹b, Q⁻¹) for Q = Φ·diag(d)·Φᵀ + diag(prior), without the dense Q. With the functions in order of
// where they end, row k of Q is zero before the first function that reaches into function k, and so is row k of its
// Cholesky factor. That envelope is a band of 4 for splines, and holds O(T·log T) entries for wavelets. Unlike
// conjugate gradients, the work does not grow when the noise differs by orders of magnitude along the curve.
import type { SparseRows } from "@foldwise/functional/wavelets";
import { addScaled, dot } from "@foldwise/linalg/toolkit";

export interface Envelope {
  /** How many entries of the factor are stored. */
  readonly entries: number;
  /** `weights` is d, one for each point, and `prior` has one precision for each function. */
  factor(weights: Float64Array, prior: Float64Array): void;
  /** Overwrites `vector`, which holds b, with the draw that the standard normal `noise` gives; zeros give the mean. */
  draw(vector: Float64Array, noise: Float64Array): void;
}

/** Neighbouring points of one function: they start at `point`, and their values at `at`. */
interface Run {
  readonly point: number;
  readonly at: number;
  length: number;
}

/** A pivot is at least this share of its diagonal entry, which is as far as rounding lets it be known. */
const LEAST_PIVOT = 1e-14;

export function createEnvelope(functions: SparseRows): Envelope {
  const { rows: size, starts, indices, values } = functions;
  const runs = Array.from({ length: size }, (_, k) => runsOf(functions, k));
  const endOf = (k: number): number => (runs[k].length > 0 ? indices[starts[k + 1] - 1] : -1);
  const lengthOf = (k: number): number => starts[k + 1] - starts[k];
  const order = Int32Array.from(runs.keys()).sort((a, b) => endOf(a) - endOf(b) || lengthOf(a) - lengthOf(b));

  // Entry (i, j) is at origins[i] + j, for j from firsts[i] to i. Each overlap is [entry, at, other's at, length].
  const [firsts, origins] = [new Int32Array(size), new Int32Array(size)];
  const found: number[] = [];
  let entries = 0;
  for (let i = 0; i < size; i++) {
    const own = runs[order[i]];
    let first = i;
    while (first > 0 && own.length > 0 && endOf(order[first - 1]) >= own[0].point) first--;
    firsts[i] = first;
    origins[i] = entries - first;
    entries += i - first + 1;
    for (let j = first; j <= i; j++) addOverlaps(found, origins[i] + j, own, runs[order[j]]);
  }
  const overlaps = Int32Array.from(found);
  const factor = new Float64Array(entries);
  const weighted = new Float64Array(values.length);
  const [inverses, ordered] = [new Float64Array(size), new Float64Array(size)];

  function assemble(weights: Float64Array): void {
    for (let at = 0; at < values.length; at++) weighted[at] = values[at] * weights[indices[at]];
    factor.fill(0);
    for (let at = 0; at < overlaps.length; at += 4)
      factor[overlaps[at]] += dot(weighted, overlaps[at + 1], values, overlaps[at + 2], overlaps[at + 3]);
  }

  function factorRow(i: number, prior: number): void {
    const [first, row] = [firsts[i], origins[i]];
    for (let j = first; j < i; j++) {
      const from = Math.max(first, firsts[j]);
      factor[row + j] =
        (factor[row + j] - dot(factor, row + from, factor, origins[j] + from, j - from)) * inverses[j];
    }
    const diagonal = factor[row + i] + prior;
    const pivot = diagonal - dot(factor, row + first, factor, row + first, i - first);
    inverses[i] = 1 / Math.sqrt(Math.max(pivot, LEAST_PIVOT * diagonal));
  }

  return {
    entries,
    factor(weights, prior) {
      assemble(weights);
      for (let i = 0; i < size; i++) factorRow(i, prior[order[i]]);
    },
    draw(vector, noise) {
      for (let i = 0; i < size; i++)
        ordered[i] =
          (vector[order[i]] - dot(factor, origins[i] + firsts[i], ordered, firsts[i], i - firsts[i])) *
          inverses[i];
      for (let i = size - 1; i >= 0; i--) {
        const value = (ordered[i] + noise[i]) * inverses[i];
        vector[order[i]] = value;
        addScaled(ordered, firsts[i], -value, factor, origins[i] + firsts[i], i - firsts[i]);
      }
    },
  };
}

function runsOf({ starts, indices }: SparseRows, row: number): Run[] {
  const runs: Run[] = [];
  for (let at = starts[row]; at < starts[row + 1]; at++) {
    if (at > starts[row] && indices[at] === indices[at - 1] + 1) runs[runs.length - 1].length++;
    else runs.push({ point: indices[at], at, length: 1 });
  }
  return runs;
}

function addOverlaps(found: number[], entry: number, own: readonly Run[], other: readonly Run[]): void {
  for (const a of own) {
    for (const b of other) {
      const from = Math.max(a.point, b.point);
      const length = Math.min(a.point + a.length, b.point + b.length) - from;
      if (length > 0) found.push(entry, a.at + from - a.point, b.at + from - b.point, length);
    }
  }
}
