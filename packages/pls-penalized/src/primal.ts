// Plain PLS on X̃ = XR⁻¹. X̃ is never formed: two banded solves surround each product with XᵀX.
import type { Backend } from "@foldwise/core";
import {
  columnNoise,
  endingWarnings,
  GRAM_PRECISION,
  ikpls,
  type PlsProblem,
  type PosedProblem,
  STOP_MARGIN,
} from "@foldwise/pls/toolkit";
import { mapRows, type Smoother } from "./smoother.js";
import type { Solution } from "./solution.js";

/** With less than this many times its noise, a component may have fewer than six good digits. */
const WARN_MARGIN = 5e6;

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
  let [tried, doubtful] = [0, 0];
  const smoothed: PlsProblem = {
    cross: mapRows(problem.cross, smoother.smoothRow),
    xSquares,
    ySquares,
    // Rounding arises in X, not in X̃, where it would be overstated up to λ-fold: `applyGram` judges it instead.
    xLevels: new Float64Array(noise.length),
    precision: Number.EPSILON ** 2,
    applyGram(rotation, out) {
      direction.set(rotation);
      smoother.restoreDirection(direction);
      const squares = problem.applyGram(direction, out);
      smoother.smoothRow(out);
      let rounding = 0;
      for (let k = 0; k < noise.length; k++) rounding += direction[k] * direction[k] * noise[k];
      tried++;
      if (doubtful === 0 && !(squares > WARN_MARGIN * rounding)) doubtful = tried;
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
