// The leading solutions of XᵀX·w = γ(I + P)w: plain PCA of X̃, with w = R⁻¹w̃.
import type { Backend, Matrix } from "@foldwise/core";
import { rowOf } from "@foldwise/linalg";
import { fixSigns } from "@foldwise/linalg/toolkit";
import { columnNoise, GRAM_PRECISION, type PosedProblem, STOP_MARGIN } from "@foldwise/pls/toolkit";
import type { Smoother } from "../smoother.js";
import { lanczos } from "./lanczos.js";

export interface Directions {
  /** Wᵀ, with Wᵀ(I + P)W = I and each row's largest entry positive. Rows that the data do not support are zero. */
  readonly directions: Matrix;
  /** γ = tᵀt of each. */
  readonly scoreSquares: Float64Array;
}

export function smoothDirections(
  problem: PosedProblem,
  smoother: Smoother,
  count: number,
  backend: Backend,
): Directions {
  const { xSquares, xLevels } = problem;
  const direction = new Float64Array(xSquares.length);
  // One unit for all of X keeps the squares of the residuals in range.
  const unit = xSquares.reduce((most, squares) => Math.max(most, squares), 0) || 1;
  function apply(vector: Float64Array, out: Float64Array): void {
    direction.set(vector);
    smoother.restoreDirection(direction);
    problem.applyGram(direction, out);
    smoother.smoothRow(out);
    for (let k = 0; k < out.length; k++) out[k] /= unit;
  }
  const { values, vectors } = lanczos(apply, direction.length, count, backend);
  const scoreSquares = values.map((value, a) => {
    const row = rowOf(vectors, a);
    smoother.restoreDirection(row);
    const stored = row.reduce(
      (sum, entry, k) => sum + entry ** 2 * columnNoise(0, xLevels[k], GRAM_PRECISION),
      0,
    );
    const supported = value > STOP_MARGIN * (GRAM_PRECISION * values[0] + stored / unit);
    if (!supported) row.fill(0);
    return supported ? value * unit : 0;
  });
  return { directions: fixSigns(vectors), scoreSquares };
}
