import { addScaled, dot } from "@foldwise/linalg/toolkit";
import type { LinearSolve } from "../admm.js";

const TOLERANCE = 1e-13;
const MOST_STEPS = 5000;

/**
 * Solves A·x = right from the x given, for a positive semidefinite A that `multiply` applies. `precondition`
 * overwrites a vector with a rough A⁻¹ of it. It stops at rounding, or once the residual has shrunk by `gain`.
 */
export function conjugateGradients(
  size: number,
  multiply: (x: Float64Array, out: Float64Array) => void,
  precondition: (vector: Float64Array) => void,
  gain = 0,
): LinearSolve {
  const [residual, direction, work] = [0, 1, 2].map(() => new Float64Array(size));
  return (right, x) => {
    multiply(x, work);
    for (let i = 0; i < size; i++) residual[i] = right[i] - work[i];
    const enough = Math.max(
      TOLERANCE ** 2 * dot(right, 0, right, 0, size),
      gain ** 2 * dot(residual, 0, residual, 0, size),
    );
    for (let step = 0, last = 0; step < MOST_STEPS && dot(residual, 0, residual, 0, size) > enough; step++) {
      work.set(residual);
      precondition(work);
      const product = dot(residual, 0, work, 0, size);
      const carried = step === 0 ? 0 : product / last;
      for (let i = 0; i < size; i++) direction[i] = work[i] + carried * direction[i];
      multiply(direction, work);
      const curvature = dot(direction, 0, work, 0, size);
      if (!(curvature > 0)) return;
      addScaled(x, 0, product / curvature, direction, 0, size);
      addScaled(residual, 0, -product / curvature, work, 0, size);
      last = product;
    }
  };
}
