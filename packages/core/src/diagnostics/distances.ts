// How far spectra lie from the training data: within the components (T²) and outside them (Q).
import { defaultBackend, type Matrix, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { addScaled, centreRows, dot, range, scaleColumns } from "@foldwise/linalg/toolkit";
import type { Diagnosis, LatentSpace } from "../contracts/diagnostics.js";
import { freedomOf, type LimitRequest, qLimit, t2Limit } from "./limits.js";

const PANEL_ROWS = 256;

/** `x` holds preprocessed spectra. */
export function distancesIn(
  space: LatentSpace,
  x: Matrix,
  request: LimitRequest,
): Omit<Diagnosis, "space" | "components" | "confidence"> {
  const { samples, weight, scoreSquares } = space;
  // The scans of a single sample leave no freedom, and so no limits, but still have distances.
  const freedom = Math.max(1, freedomOf(space));
  const variances = scoreSquares.map((squares) => (squares * (samples / weight)) / freedom);
  const { scores, q } = project(space, x, request.used);
  const t2 = q.map((_, row) =>
    rowOf(scores, row).reduce((sum, score, a) => sum + (score * score) / variances[a], 0),
  );

  const toLeverage = (value: number): number => (samples - freedom) / samples + value / freedom;
  const limits = { t2: t2Limit(space, request), q: qLimit(space, request) };
  const flags = Array.from(t2, (value, row) => {
    const far = limits.t2 !== null && value > limits.t2;
    if (limits.q !== null && q[row] > limits.q) return far ? "both" : "q";
    return far ? "t2" : "none";
  });
  return {
    scores,
    leverage: t2.map(toLeverage),
    t2,
    q,
    limits: { leverage: limits.t2 === null ? null : toLeverage(limits.t2), ...limits },
    flags,
  };
}

/** The scores, and the sum of squares that they leave of each row. */
function project(space: LatentSpace, x: Matrix, used: number): { scores: Matrix; q: Float64Array } {
  const { offset, scale, loadings } = space;
  const { rows, columns } = x;
  const toScores = scaleColumns(rowRange(space.rotations, 0, used), scale);
  const [scores, q] = [zeros(rows, used), new Float64Array(rows)];
  const room = zeros(Math.min(rows, PANEL_ROWS), columns);
  for (let start = 0; start < rows; start += PANEL_ROWS) {
    const end = Math.min(start + PANEL_ROWS, rows);
    const panel = rowRange(room, 0, end - start);
    centreRows([x], range(start, end), { shift: offset, target: panel });
    defaultBackend().gemm(panel, toScores, rowRange(scores, start, end), { transposeB: true });
    for (let row = start; row < end; row++) {
      const residual = rowOf(panel, row - start);
      for (let k = 0; k < columns; k++) residual[k] *= scale[k];
      for (let a = 0; a < used; a++)
        addScaled(residual, 0, -scores.data[row * used + a], loadings.data, a * columns, columns);
      q[row] = dot(residual, 0, residual, 0, columns);
    }
  }
  return { scores, q };
}
