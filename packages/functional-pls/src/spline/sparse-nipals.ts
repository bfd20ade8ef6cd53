// Sparse NIPALS for one response (Gurer et al., 2024, section 2.3). Soft thresholding turns the covariances s into
// D·s for a diagonal D ≥ 0, so a sparse component is the first ordinary component of the deflated X·√D.
import { type Backend, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import { ikpls, type PlsProblem } from "@foldwise/pls/toolkit";
import { asRow } from "./features.js";

export type Components = Pick<
  ReturnType<typeof ikpls>,
  "weights" | "rotations" | "yLoadings" | "reached" | "doubtful"
>;

/** `problem.cross` is deflated in place. */
export function sparseNipals(
  problem: PlsProblem,
  count: number,
  sparsity: number,
  backend: Backend,
): Components {
  if (sparsity === 0) return ikpls(problem, count, backend);
  const { columns: size, data: covariances } = problem.cross;
  const [weights, rotations, loadings] = [0, 1, 2].map(() => zeros(count, size));
  const yLoadings = zeros(count, 1);
  const room = zeros(4, size);
  const [roots, cross, xSquares, xLevels] = [0, 1, 2, 3].map((row) => rowOf(room, row));
  let reached = 0;
  let doubtful = 0;

  /** Keeps w = √D·direction, r = w − Σ (pⱼᵀw) rⱼ and XᵀX·r. The engine goes no further, so it needs only tᵀt. */
  function applyGram(direction: Float64Array): number {
    const start = reached * size;
    for (let k = 0; k < size; k++)
      weights.data[start + k] = rotations.data[start + k] = roots[k] * direction[k];
    for (let earlier = 0; earlier < start; earlier += size) {
      const overlap = dot(loadings.data, earlier, weights.data, start, size);
      addScaled(rotations.data, start, -overlap, rotations.data, earlier, size);
    }
    return problem.applyGram(rowOf(rotations, reached), rowOf(loadings, reached));
  }
  const { ySquares, precision } = problem;
  const scaled: PlsProblem = { cross: asRow(cross), xSquares, xLevels, ySquares, precision, applyGram };

  for (; reached < count; reached++) {
    let level = 0;
    for (let k = 0; k < size; k++) level = Math.max(level, sparsity * Math.abs(covariances[k]));
    for (let k = 0; k < size; k++) {
      const kept = Math.abs(covariances[k]) > level ? 1 - level / Math.abs(covariances[k]) : 0;
      roots[k] = Math.sqrt(kept);
      cross[k] = roots[k] * covariances[k];
      xSquares[k] = kept * problem.xSquares[k];
      xLevels[k] = kept * problem.xLevels[k];
    }
    const step = ikpls(scaled, 1, backend);
    if (doubtful === 0 && step.doubtful > 0) doubtful = reached + 1;
    if (step.reached === 0) break;

    const start = reached * size;
    addScaled(covariances, 0, -step.yLoadings.data[0], loadings.data, start, size);
    const length = Math.sqrt(dot(weights.data, start, weights.data, start, size));
    for (let at = start; at < start + size; at++) {
      weights.data[at] /= length;
      rotations.data[at] /= length;
      loadings.data[at] *= length / step.scoreSquares[0];
    }
    yLoadings.data[reached] = step.yLoadings.data[0] * length;
  }
  return {
    weights: rowRange(weights, 0, reached),
    rotations: rowRange(rotations, 0, reached),
    yLoadings: rowRange(yLoadings, 0, reached),
    reached,
    doubtful,
  };
}
