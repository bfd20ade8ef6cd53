// The first product, in pieces that threads can share.
import type { Backend, DataSet, Sums } from "@foldwise/core";
import { sharedZeros } from "@foldwise/linalg";
import { addSums, emptySums, sumRows } from "@foldwise/moments/toolkit";
import type { Job } from "../threads/job.js";
import type { Runner } from "../threads/runner.js";
import { toSeconds } from "./choose.js";

type Rows = Pick<DataSet, "x" | "y" | "weights">;

interface SumsInput {
  readonly data: Rows;
  readonly pieces: readonly Int32Array[];
}

/** Multiplications in a piece: enough to dwarf the cost of merging it, few enough to cancel soon. */
const PIECE_WORK = 1.3e9;
const LEAST_PIECE_ROWS = 2048;
const MOST_PIECE_ROWS = 65_536;

export const sumsJob: Job<SumsInput, Sums> = {
  name: "sums",
  start:
    ({ data, pieces }, backend) =>
    (piece) =>
      sumRows(data, pieces[piece], backend),
  transfer: (sums) => [sums.scatter.data.buffer as ArrayBuffer],
};

export function sumsSeconds(rows: number, columns: number, backend: Backend): number {
  return toSeconds({ products: rows * columns ** 2, vector: 0, scalar: 4 * rows * columns }, backend);
}

/** Running sums whose products threads can read without a copy. */
export function sharedSums(variables: number, responses: number): Sums {
  const empty = emptySums(variables, responses);
  return { ...empty, scatter: sharedZeros(empty.scatter.rows, empty.scatter.columns) };
}

/** Adds the rows `parts[p]` to `totals[p]`, in place. The pieces, and so the rounding, do not depend on the threads. */
export async function addParts(
  runner: Runner,
  { x, y, weights }: Rows,
  parts: readonly Int32Array[],
  totals: Sums[],
  onRows: (rows: number) => void,
): Promise<void> {
  const size = x.columns + y.columns;
  const most = Math.min(MOST_PIECE_ROWS, Math.max(LEAST_PIECE_ROWS, PIECE_WORK / size ** 2));
  const pieces: Int32Array[] = [];
  const owners: number[] = [];
  for (const [part, rows] of parts.entries()) {
    const length = Math.ceil(rows.length / Math.ceil(rows.length / most));
    for (let start = 0; start < rows.length; start += length) {
      pieces.push(rows.subarray(start, start + length));
      owners.push(part);
    }
  }
  const rows = parts.reduce((sum, { length }) => sum + length, 0);
  await runner.run(sumsJob, {
    input: (share) => ({ data: { x: share(x), y: share(y), weights }, pieces }),
    pieces: pieces.length,
    seconds: sumsSeconds(rows, size, runner.backend),
    onResult(sums, piece) {
      const total = totals[owners[piece]];
      totals[owners[piece]] = addSums(total, sums, total.scatter);
      onRows(pieces[piece].length);
    },
  });
}
