// Plain PLS on X̃ = XR⁻¹. X̃ is never formed: two banded solves surround each product with XᵀX.
import type { Backend } from "@foldwise/core";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import {
  columnNoise,
  endingWarnings,
  GRAM_PRECISION,
  ikpls,
  type PlsProblem,
  type PosedProblem,
  STOP_MARGIN,
  WARN_MARGIN,
} from "@foldwise/pls/toolkit";
import { mapRows, type Smoother } from "./smoother.js";
import type { Solution } from "./solution.js";

interface Component {
  readonly rotation: Float64Array;
  readonly loading: Float64Array;
}

/** `problem` is not changed, so it can serve every penalty. */
export function solvePrimal(
  problem: PosedProblem,
  smoother: Smoother,
  components: number,
  backend: Backend,
): Solution {
  const { x, y, xSquares, ySquares, xLevels, precision } = problem;
  const noise = xSquares.map((squares, k) => columnNoise(squares, xLevels[k], precision));
  const direction = new Float64Array(noise.length);
  const earlier: Component[] = [];
  let doubtful = 0;
  const smoothed: PlsProblem = {
    cross: mapRows(problem.cross, smoother.smoothRow),
    xSquares,
    ySquares,
    // Rounding arises in X, not in X̃, where it would be overstated up to λ-fold: `applyGram` judges it instead.
    xLevels: new Float64Array(noise.length),
    precision: Number.EPSILON ** 2,
    applyGram(rotation, out) {
      // The penalty shrinks rough directions by √λ, so what rounding leaves of the smooth, earlier components would
      // swamp the later ones and stall the path. It is taken out of the rotation and of the loading.
      for (const done of earlier) removeAlong(rotation, done.rotation, done.loading);
      direction.set(rotation);
      smoother.restoreDirection(direction);
      const squares = problem.applyGram(direction, out);
      smoother.smoothRow(out);
      for (const done of earlier) removeAlong(out, done.loading, done.rotation);
      // Views of the solver's own rows: it turns `out` into the loading.
      earlier.push({ rotation, loading: out });
      let rounding = 0;
      for (let k = 0; k < noise.length; k++) rounding += direction[k] * direction[k] * noise[k];
      if (doubtful === 0 && !(squares > WARN_MARGIN * rounding)) doubtful = earlier.length;
      return squares > STOP_MARGIN * rounding ? squares : 0;
    },
  };
  const { weights, rotations, yLoadings, reached } = ikpls(smoothed, components, backend);
  return {
    x,
    y,
    weights: mapRows(weights, smoother.restoreDirection, weights),
    rotations: mapRows(rotations, smoother.restoreDirection, rotations),
    yLoadings,
    warnings: endingWarnings({ reached, doubtful }, components, precision === GRAM_PRECISION),
  };
}

/** Subtracts the multiple of `along` that leaves `vector` orthogonal to `against`, given alongᵀ·against = 1. */
function removeAlong(vector: Float64Array, along: Float64Array, against: Float64Array): void {
  addScaled(vector, 0, -dot(vector, 0, against, 0, vector.length), along, 0, vector.length);
}
