// How much of held-out spectra each penalty's directions leave unexplained. The responses play no part.
import type { Backend, DataSet, Matrix } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import { addScaled, centreRows, createScratch, dot, orthonormalizeRow } from "@foldwise/linalg/toolkit";
import { fromMoments, fromRows } from "@foldwise/pls/toolkit";
import type { FoldTask } from "@foldwise/validate/toolkit";
import type { PenaltySettings } from "../settings.js";
import { type Roughness, smoothersOf } from "../smoother.js";
import { smoothDirections } from "./directions.js";

const heldOutRows = createScratch();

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
    for (const { penalty } of choices) {
      const { directions } = smoothDirections(problem, smootherAt(penalty), count, backend);
      const target = heldOutRows(fold.heldOutRows.length, x.columns);
      centreRows([x], fold.heldOutRows, { shift: problem.x.offset, factor, target });
      yield unexplained(target, directions);
    }
  };
}

/** Both arguments are overwritten. */
function unexplained({ rows, columns, data }: Matrix, directions: Matrix): Matrix {
  for (let a = 0; a < directions.rows; a++) {
    orthonormalizeRow(directions, a);
    const direction = rowOf(directions, a);
    for (let start = 0; start < data.length; start += columns)
      addScaled(data, start, -dot(data, start, direction, 0, columns), direction, 0, columns);
  }
  const squares = zeros(rows, 1);
  for (let i = 0; i < rows; i++) squares.data[i] = dot(data, i * columns, data, i * columns, columns);
  return squares;
}
