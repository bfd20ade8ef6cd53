// How much of held-out spectra each penalty's directions leave unexplained. The responses play no part.
import type { Backend, DataSet, Matrix } from "@foldwise/core";
import { multiply, zeros } from "@foldwise/linalg";
import { addScaled, centreRows, createScratch, dot, orthonormalizeRow } from "@foldwise/linalg/toolkit";
import { fromMoments, fromRows } from "@foldwise/pls/toolkit";
import type { FoldTask } from "@foldwise/validate/toolkit";
import type { PenaltySettings } from "../settings.js";
import { type Roughness, smoothersOf } from "../smoother.js";
import { smoothDirections } from "./directions.js";

const [heldOutRows, residuals] = [createScratch(), createScratch()];

/** For each penalty, the squared distance of each held-out, standardised row from the span of `count` directions. */
export function heldOutDistances(
  { x }: DataSet,
  { center, scale }: PenaltySettings,
  roughness: Roughness,
  count: number,
  backend: Backend,
): (task: FoldTask) => Iterable<Matrix> {
  const smootherAt = smoothersOf(roughness);
  return function* ({ fold, choices }) {
    const problem =
      x.rows > x.columns
        ? fromMoments(fold.moments({ center, scale }))
        : fromRows(fold.training(), { center, scale }, backend);
    const factor = problem.x.divisor.map((divisor) => 1 / divisor);
    const target = heldOutRows(fold.heldOutRows.length, x.columns);
    centreRows([x], fold.heldOutRows, { shift: problem.x.offset, factor, target });
    for (const { penalty } of choices)
      yield unexplained(
        target,
        smoothDirections(problem, smootherAt(penalty), count, backend).directions,
        backend,
      );
  };
}

/** `directions` are overwritten. */
function unexplained(rows: Matrix, directions: Matrix, backend: Backend): Matrix {
  for (let a = 0; a < directions.rows; a++) orthonormalizeRow(directions, a);
  const { columns, data } = residuals(rows.rows, rows.columns);
  backend.gemm(multiply(rows, directions, { transposeB: true, backend }), directions, { ...rows, data });
  addScaled(data, 0, -1, rows.data, 0, data.length);
  const squares = zeros(rows.rows, 1);
  for (let i = 0; i < rows.rows; i++) squares.data[i] = dot(data, i * columns, data, i * columns, columns);
  return squares;
}
