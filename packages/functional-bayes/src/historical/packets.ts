// Both curves as wavelet packets, in which the model is Y* = X*·B + E*, with independent columns of E*.
import { type Backend, DataError, type Matrix, type Moments, SettingError } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { waveletPackets } from "@foldwise/functional/wavelets";
import { multiply, selectRows } from "@foldwise/linalg";
import { range, trace } from "@foldwise/linalg/toolkit";
import type { Grid } from "./grid.js";
import type { WaveletHistoricalSettings } from "./settings.js";

export interface Packets {
  readonly levels: number;
  /** Coefficients in each packet. */
  readonly length: number;
  /** W (T × K) for the response, and its first p columns for the predictor; their rows are in order of time. */
  readonly response: Matrix;
  readonly predictor: Matrix;
}

/** All that the sampler needs of the data; nothing in it grows with the number of curves. */
export interface Products {
  /** Curves, less one for centring. */
  readonly freedom: number;
  /** G = X*ᵀX*, p × p. */
  readonly gram: Matrix;
  /** Y*ᵀX*, K × p. */
  readonly cross: Matrix;
  /** The squared length of each column of Y*. */
  readonly squares: Float64Array;
  /** Coefficients in each packet. */
  readonly length: number;
  /** For each position in a packet of Y, the rows of B that may be other than 0: those at no later position. */
  readonly free: readonly Int32Array[];
}

/** A packet coefficient whose variance is this small a share of what it could be is taken as constant. */
const CONSTANT = 1e-20;

export function packetsOf({ points }: Grid, settings: WaveletHistoricalSettings, share: number): Packets {
  const { wavelet, levels = Math.max(3, Math.ceil(Math.log2(points)) - 4) } = settings;
  if (2 ** levels > points)
    throw new SettingError(
      `levels is ${levels}, but ${points} points allow at most ${Math.floor(Math.log2(points))}.`,
    );
  // Zeros beyond the ends, since a periodic boundary would let the end of x act on the start of y.
  const transform = waveletPackets({ length: points, levels, wavelet, boundary: "zero", order: "frequency" });
  const response = transform.forwardMatrix();
  const length = transform.blocks[0].size;
  const kept = Math.max(1, Math.round(share * 2 ** levels));
  return { levels, length, response, predictor: columnsOf(response, { start: 0, size: kept * length }) };
}

/** From centred moments. Weights are scaled to a mean of 1. */
export function productsOf(moments: Moments, grid: Grid, packets: Packets, backend: Backend): Products {
  const { length } = packets;
  const byColumn = (matrix: Matrix): Matrix => selectRows(matrix, range(0, grid.points).map(grid.columnOf));
  const [wx, wy] = [byColumn(packets.predictor), byColumn(packets.response)];
  const weighted = (matrix: Matrix): Matrix => ({
    ...matrix,
    data: matrix.data.map((value) => (value * moments.samples) / moments.weight),
  });
  const [xtx, xty, yty] = [moments.xtx, moments.xty, moments.yty].map(weighted);
  for (const [name, { deviation }] of [
    [grid.predictor, moments.x],
    [grid.response, moments.y],
  ] as const) {
    if (deviation.every((value) => value === 0))
      throw new DataError(`the curve "${name}" is the same in every training row.`);
  }
  const gram = multiply(wx, multiply(xtx, wx, { backend }), { transposeA: true, backend });
  const lengths = columnProducts(wx, wx);
  const least = CONSTANT * trace(xtx);
  const usable = range(0, gram.rows).filter((a) => gram.data[a * (gram.rows + 1)] > least * lengths[a]);
  return {
    freedom: moments.samples - 1,
    gram,
    cross: multiply(multiply(xty, wy, { backend }), wx, { transposeA: true, backend }),
    squares: columnProducts(wy, multiply(yty, wy, { backend })),
    length,
    free: Array.from({ length }, (_, position) => usable.filter((a) => a % length <= position)),
  };
}

/** The diagonal of AᵀB. */
function columnProducts(a: Matrix, b: Matrix): Float64Array {
  const sums = new Float64Array(a.columns);
  for (let at = 0; at < a.data.length; at++) sums[at % a.columns] += a.data[at] * b.data[at];
  return sums;
}

/** The most free cells that B can have, before any data are seen. */
export function freeCellCount({ length, predictor, response }: Packets): number {
  return (predictor.columns * (response.columns / length) * (length + 1)) / 2;
}

/** At most, for one sweep: each column factors its free rows, whose number rises evenly to p along a packet. */
export function sweepOperations({ predictor, response }: Packets): number {
  return response.columns * (predictor.columns ** 3 / 24 + predictor.columns ** 2);
}

/** Calls `visit` for each free cell, in the order in which draws hold them. */
export function forEachFree(
  { squares, free, length }: Products,
  visit: (column: number, row: number, index: number) => void,
): void {
  for (let column = 0, index = 0; column < squares.length; column++) {
    for (const row of free[column % length]) visit(column, row, index++);
  }
}
