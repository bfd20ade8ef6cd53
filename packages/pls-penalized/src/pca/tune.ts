// The penalty whose directions leave the least of held-out spectra unexplained. The responses play no part.
import type { DataSet, FitContext, Matrix } from "@foldwise/core";
import { rowOf, zeros } from "@foldwise/linalg";
import { addScaled, centreRows, createScratch, dot, orthonormalizeRow } from "@foldwise/linalg/toolkit";
import { fromMoments, fromRows } from "@foldwise/pls/toolkit";
import { createTuner, type InnerFold } from "@foldwise/validate/toolkit";
import type { PenaltyChoice } from "../choice.js";
import { candidatesOf, type PenaltySettings } from "../settings.js";
import { createSmoother, type Roughness } from "../smoother.js";
import { smoothDirections } from "./directions.js";

const [heldOutRows, residuals] = [createScratch(), createScratch()];

/** `data` has one response, of zeros. The errors are root mean squares over the held-out, standardised values. */
export function tunePca(
  data: DataSet,
  settings: PenaltySettings,
  roughness: Roughness,
  count: number,
  { backend, progress }: Pick<FitContext, "backend" | "progress">,
): PenaltyChoice {
  const { center, scale, innerFolds, seed } = settings;
  const { x, weights } = data;
  const penalties = candidatesOf(settings);
  const smoothers = Array.from(penalties, (penalty) => createSmoother(roughness, penalty));
  const squares = new Float64Array(penalties.length);

  function score(fold: InnerFold): void {
    const problem =
      x.rows > x.columns
        ? fromMoments(fold.moments({ center, scale }))
        : fromRows(fold.training(), settings, backend);
    const target = heldOutRows(fold.heldOutRows.length, x.columns);
    const factor = problem.x.divisor.map((divisor) => 1 / divisor);
    centreRows([x], fold.heldOutRows, { shift: problem.x.offset, factor, weights, target });
    for (const [i, smoother] of smoothers.entries())
      squares[i] += unexplained(target, smoothDirections(problem, smoother, count, backend).directions);
  }
  // The tuner serves for its folds alone: its own scoring is of responses.
  createTuner(data, { folds: innerFolds, seed, backend, progress }).choose(1, (fold) => {
    score(fold);
    return [zeros(fold.heldOutRows.length, 1)];
  });
  const total = x.columns * (weights?.reduce((sum, weight) => sum + weight, 0) ?? x.rows);
  // Directions that span everything leave only rounding, which must not pick the penalty.
  const errors = squares.map((sum) => (count === x.columns ? 0 : Math.sqrt(sum / total)));
  return { penalty: penalties[errors.indexOf(Math.min(...errors))], tuning: { penalties, errors } };
}

/** The squared distance of the rows from the span of `directions`, which are overwritten. */
function unexplained(rows: Matrix, directions: Matrix): number {
  const { columns } = rows;
  const { data } = residuals(rows.rows, columns);
  data.set(rows.data);
  for (let a = 0; a < directions.rows; a++) {
    orthonormalizeRow(directions, a);
    const direction = rowOf(directions, a);
    for (let start = 0; start < data.length; start += columns)
      addScaled(data, start, -dot(data, start, direction, 0, columns), direction, 0, columns);
  }
  return dot(data, 0, data, 0, data.length);
}
