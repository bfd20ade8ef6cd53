import type { Backend, Label, Matrix, MatrixInput, SpectraInput, TaskOptions } from "@foldwise/core";
import { checkpoint, checkSettings, labelList, toSpectra } from "@foldwise/core/toolkit";
import { defaultBackend, rowRange, zeros } from "@foldwise/linalg";
import { addScaled, dot, range } from "@foldwise/linalg/toolkit";
import { spreadOfRows } from "@foldwise/moments/toolkit";
import { numberLabels } from "./splitters.js";
import { stage } from "./threads/runner.js";

export interface KennardStoneOptions extends TaskOptions {
  /** How many rows to select; with `groups`, how many groups. */
  readonly count: number;
  /** A group is selected whole, by its mean spectrum. */
  readonly groups?: ArrayLike<Label> | null;
  /** Default: WebAssembly SIMD. */
  readonly backend?: Backend;
}

export interface Selection {
  /** Row indices in the order of selection: the calibration set. */
  readonly selected: Int32Array;
  /** The others, ascending: the test set. */
  readonly rest: Int32Array;
}

const BLOCK_ROWS = 512;

/**
 * Kennard and Stone (1969): start from the two spectra farthest apart, then keep adding the one farthest from all
 * those selected. Euclidean distances; time O(N²·K), memory O(N·K).
 */
export async function kennardStone(
  spectra: MatrixInput | SpectraInput,
  options: KennardStoneOptions,
): Promise<Selection> {
  const { x } = toSpectra(spectra);
  const { groups, backend = defaultBackend(), signal, onProgress } = options ?? {};
  const labels = groups
    ? labelList(groups, "groups", { length: x.rows, of: "rows of x" })
    : Array.from(range(0, x.rows));
  const { numbers: unitOf, count: units } = numberLabels(labels);
  const spec = { type: "integer", min: 2, max: units, required: true, summary: "Count" } as const;
  const count = checkSettings({ count: spec }, { count: options?.count }).count as number;
  const points = centredMeans(x, unitOf, units);
  const { columns, data } = points;
  const squares = new Float64Array(units).map((_, i) => dot(data, i * columns, data, i * columns, columns));

  const order = await farthestPair(points, squares, backend, options);
  // Each point's squared distance to the nearest one selected; −∞ once it is selected itself.
  const nearest = new Float64Array(units).fill(Number.POSITIVE_INFINITY);
  const advance = stage(onProgress, "selection", count);
  for (let placed = 0; placed < count; placed++) {
    const latest = order[placed];
    nearest[latest] = Number.NEGATIVE_INFINITY;
    let farthest = latest;
    for (let i = 0; i < units; i++) {
      if (nearest[i] === Number.NEGATIVE_INFINITY) continue;
      nearest[i] = Math.min(
        nearest[i],
        squares[i] + squares[latest] - 2 * dot(data, i * columns, data, latest * columns, columns),
      );
      if (nearest[i] > nearest[farthest]) farthest = i;
    }
    if (placed > 0 && order.length < count) order.push(farthest);
    advance(1);
    await checkpoint(signal);
  }

  const rank = new Map(order.map((unit, position) => [unit, position]));
  const rankOf = (row: number): number => rank.get(unitOf[row]) ?? -1;
  const rows = range(0, x.rows);
  return {
    selected: rows.filter((row) => rankOf(row) >= 0).sort((a, b) => rankOf(a) - rankOf(b) || a - b),
    rest: rows.filter((row) => rankOf(row) < 0),
  };
}

/** Centred, so that distances taken from inner products keep their digits under an offset. */
function centredMeans(x: Matrix, unitOf: Int32Array, units: number): Matrix {
  const { shift, remainder } = spreadOfRows(x, range(0, x.rows), null);
  const sizes = new Int32Array(units);
  for (const unit of unitOf) sizes[unit]++;
  const means = zeros(units, x.columns);
  const centred = new Float64Array(x.columns);
  for (const [row, unit] of unitOf.entries()) {
    for (let k = 0; k < x.columns; k++) centred[k] = x.data[row * x.columns + k] - shift[k] - remainder[k];
    addScaled(means.data, unit * x.columns, 1 / sizes[unit], centred, 0, x.columns);
  }
  return means;
}

async function farthestPair(
  points: Matrix,
  squares: Float64Array,
  backend: Backend,
  { signal, onProgress }: TaskOptions,
): Promise<number[]> {
  const blockAt = (start: number): Matrix =>
    rowRange(points, start, Math.min(start + BLOCK_ROWS, points.rows));
  const store = new Float64Array(Math.min(BLOCK_ROWS, points.rows) ** 2);
  const advance = stage(onProgress, "distances", points.rows);
  let pair = [0, 1];
  let largest = 0;
  for (let first = 0; first < points.rows; first += BLOCK_ROWS) {
    const a = blockAt(first);
    for (let second = first; second < points.rows; second += BLOCK_ROWS) {
      const b = blockAt(second);
      backend.gemm(
        a,
        b,
        { rows: a.rows, columns: b.rows, data: store.subarray(0, a.rows * b.rows) },
        { transposeB: true },
      );
      for (let i = 0; i < a.rows; i++) {
        for (let j = first === second ? i + 1 : 0; j < b.rows; j++) {
          const distance = squares[first + i] + squares[second + j] - 2 * store[i * b.rows + j];
          if (distance <= largest) continue;
          largest = distance;
          pair = [first + i, second + j];
        }
      }
      await checkpoint(signal);
    }
    advance(a.rows);
  }
  return pair;
}
