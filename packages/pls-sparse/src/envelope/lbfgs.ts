import type { Matrix } from "@foldwise/linalg";
import { addScaled, copyOf, inner, scaleVector } from "@foldwise/linalg/toolkit";
import type { Convergence } from "../types.js";
import type { Objective } from "./objective.js";

const MEMORY = 8;
/** Values this close may differ by rounding alone, and the slope decides between them. */
const VALUE_NOISE = 1e-10;

export interface Descent {
  /** An estimate of the inverse Hessian's diagonal. */
  readonly preconditioner: Float64Array;
  /** For the gradient's length under that estimate. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

/** Limited-memory BFGS with backtracking, moving `point` in place. It stops early if no step can be found. */
export function minimise(
  objective: Objective,
  point: Matrix,
  { preconditioner, tolerance, maxIterations }: Descent,
): Convergence {
  const size = point.data.length;
  const [gradient, trial, trialGradient] = [0, 1, 2].map(() => copyOf(point));
  const direction = new Float64Array(size);
  const pairs: { move: Float64Array; change: Float64Array; curvature: number; share: number }[] = [];
  const weighted = (v: Float64Array): number => {
    let sum = 0;
    for (let i = 0; i < size; i++) sum += v[i] * v[i] * preconditioner[i];
    return sum;
  };
  let value = objective(point, gradient);
  let stretch = 1;

  for (let iterations = 0; ; iterations++) {
    const converged = weighted(gradient.data) <= tolerance ** 2;
    if (converged || iterations === maxIterations) return { converged, iterations };
    direction.set(gradient.data);
    for (const pair of pairs.toReversed()) {
      pair.share = inner(pair.move, direction) / pair.curvature;
      addScaled(direction, 0, -pair.share, pair.change, 0, size);
    }
    for (let i = 0; i < size; i++) direction[i] *= stretch * preconditioner[i];
    for (const { move, change, curvature, share } of pairs)
      addScaled(direction, 0, share - inner(change, direction) / curvature, move, 0, size);
    // The rows have length 1, so a longer step than this leaves the region that the estimate describes.
    scaleVector(direction, -Math.min(1, 0.5 / Math.sqrt(inner(direction, direction))));

    for (let halvings = 0; ; halvings++) {
      if (halvings === 40) return { converged: false, iterations };
      const slope = inner(gradient.data, direction);
      for (let i = 0; i < size; i++) trial.data[i] = point.data[i] + direction[i];
      const next = objective(trial, trialGradient);
      if (
        next <= value + 1e-4 * slope ||
        (next <= value + VALUE_NOISE && inner(trialGradient.data, direction) <= -0.8 * slope)
      ) {
        value = next;
        break;
      }
      scaleVector(direction, 0.5);
    }

    const { move, change } = (pairs.length === MEMORY && pairs.shift()) || {
      move: new Float64Array(size),
      change: new Float64Array(size),
    };
    move.set(direction);
    for (let i = 0; i < size; i++) change[i] = trialGradient.data[i] - gradient.data[i];
    const curvature = inner(move, change);
    if (curvature > 0) {
      pairs.push({ move, change, curvature, share: 0 });
      stretch = curvature / weighted(change);
    } else {
      // The objective is concave along this step, so a longer one is safe.
      pairs.length = 0;
      stretch *= 2;
    }
    point.data.set(trial.data);
    gradient.data.set(trialGradient.data);
  }
}
