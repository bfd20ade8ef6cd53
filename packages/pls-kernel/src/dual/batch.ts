// Advances many training sets in step, so that a component costs one product with the kernel for all of them.
import { trainingRows } from "@foldwise/core/toolkit";
import { type Backend, type Matrix, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { clearShelf, dot, holdOperand } from "@foldwise/linalg/toolkit";
import { DualRun } from "./run.js";

export interface DualProblem {
  /** n × n and symmetric; in the direct form n × s. It need not be centred, and is never changed. */
  readonly kernel: Matrix;
  /** n × M. */
  readonly y: Matrix;
  readonly components: number;
  readonly backend: Backend;
  readonly weights?: Float64Array | null;
  /** Divide each response by its training deviation, which matters only if there are several. Default false. */
  readonly scaleResponses?: boolean;
  /** Its Frobenius norm, if known. */
  readonly kernelNorm?: number;
}

export interface DualFold {
  readonly heldOut: Int32Array;
  /** For the direct form, which is linear PLS on these columns of the kernel, each row centred over them. */
  readonly columns?: Int32Array;
}

/** Enough rows for a product to be bound by arithmetic, not by reading the kernel. */
const MOST_PROBES = 64;
/** 64 MB of scores and duals. */
const MOST_VALUES = 2 ** 23;

export const frobeniusNorm = ({ data }: Matrix): number => Math.sqrt(dot(data, 0, data, 0, data.length));

/** Yields a finished run for each fold, good until the next is asked for. */
export function* runFolds(problem: DualProblem, folds: readonly DualFold[]): Iterable<DualRun> {
  const { y, components, backend, scaleResponses = false } = problem;
  clearShelf();
  const kernel = holdOperand(problem.kernel);
  const { kernelNorm = frobeniusNorm(kernel) } = problem;
  const direct = folds.some(({ columns }) => columns);
  const depth = components + 1;
  const room = Math.min(MOST_PROBES / y.columns, MOST_VALUES / (depth * (kernel.rows + kernel.columns)));
  const size = Math.ceil(folds.length / Math.ceil(folds.length / Math.max(1, Math.floor(room))));
  const [scores, duals] = [zeros(size * depth, kernel.rows), zeros(size * depth, kernel.columns)];
  const [allProbes, allImages] = [0, 1].map(() => zeros(size * y.columns, kernel.rows));
  const allDirections = direct ? zeros(size * y.columns, kernel.columns) : allProbes;

  for (let first = 0; first < folds.length; first += size) {
    const batch = folds.slice(first, first + size);
    const runs = batch.map(
      ({ heldOut }, f) =>
        new DualRun({
          ...trainingWeights(y, problem.weights ?? null, heldOut),
          y,
          scaleResponses,
          kernelNorm,
          directionNorm: direct ? kernelNorm : 1,
          scores: rowRange(scores, f * depth, (f + 1) * depth),
          duals: rowRange(duals, f * depth, (f + 1) * depth),
        }),
    );
    const [probes, directions, images] = [allProbes, allDirections, allImages].map((stack) =>
      rowRange(stack, 0, batch.length * y.columns),
    );
    const own = (stack: Matrix, f: number): Matrix => rowRange(stack, f * y.columns, (f + 1) * y.columns);
    for (let a = 0; a < components && runs.some(({ stopped }) => !stopped); a++) {
      for (const [f, run] of runs.entries()) run.writeProbes(own(probes, f));
      if (direct) backend.gemm(probes, kernel, directions);
      for (const [f, { columns }] of batch.entries()) if (columns) centreOver(own(directions, f), columns);
      backend.gemm(directions, kernel, images, { transposeB: direct });
      for (const [f, run] of runs.entries()) run.advance(own(probes, f), own(directions, f), own(images, f));
    }
    yield* runs;
  }
}

/** The training rows, and a weight for every row: with mean 1 over those, and 0 for the rest. */
export function trainingWeights(
  y: Matrix,
  given: Float64Array | null,
  heldOut: ArrayLike<number> = [],
): { rows: Int32Array; weights: Float64Array } {
  const rows = trainingRows({ x: y, weights: given }, heldOut);
  const mean = given ? rows.reduce((sum, row) => sum + given[row], 0) / rows.length : 1;
  const weights = new Float64Array(y.rows);
  for (let i = 0; i < rows.length; i++) weights[rows[i]] = given ? given[rows[i]] / mean : 1;
  return { rows, weights };
}

/** Centres each row over the listed columns, which ascend, and clears the others. */
function centreOver(matrix: Matrix, columns: Int32Array): void {
  for (let i = 0; i < matrix.rows; i++) {
    const row = rowOf(matrix, i);
    let sum = 0;
    for (let j = 0; j < columns.length; j++) sum += row[columns[j]];
    const mean = sum / columns.length;
    for (let k = 0, j = 0; k < row.length; k++) {
      const listed = j < columns.length && columns[j] === k;
      row[k] = listed ? row[k] - mean : 0;
      if (listed) j++;
    }
  }
}
