// The components of a fit that gives only the directions of its scores.
import { DataError, type Matrix, rowOf, rowRange } from "@foldwise/linalg";
import { addScaled, dot, scaleVector } from "@foldwise/linalg/toolkit";
import type { LatentSpace } from "../contracts/diagnostics.js";
import type { Standardised } from "./training-spread.js";

/**
 * Each score is made uncorrelated with those before it, which changes no span, and its loading is Zᵀt/tᵀt.
 * The components end at a direction that adds only rounding. `squares` is the diagonal of ZᵀZ.
 */
export function componentsAlong(
  directions: Matrix,
  { timesGram }: Standardised,
  squares: Float64Array,
): Pick<LatentSpace, "rotations" | "loadings" | "scoreSquares"> {
  const variables = squares.length;
  if (directions?.columns !== variables || !directions.data?.every(Number.isFinite))
    throw new DataError(
      `scoreDirections() must return a flat matrix of finite values, ${variables} in a row.`,
    );
  const rotations = { ...directions, data: directions.data.slice() };
  const loadings = rotations.rows > 0 ? timesGram(rotations) : rotations;
  const scoreSquares: number[] = [];
  for (let a = 0; a < rotations.rows; a++) {
    const [rotation, loading] = [rowOf(rotations, a), rowOf(loadings, a)];
    const rounding = Number.EPSILON * rotation.reduce((sum, value, k) => sum + value ** 2 * squares[k], 0);
    for (let j = 0; j < a; j++) {
      const overlap = dot(rotations.data, j * variables, loading, 0, variables);
      addScaled(rotation, 0, -overlap / scoreSquares[j], rotations.data, j * variables, variables);
      addScaled(loading, 0, -overlap, loadings.data, j * variables, variables);
    }
    const size = dot(rotation, 0, loading, 0, variables);
    if (!(size > rounding)) break;
    scaleVector(loading, 1 / size);
    scoreSquares.push(size);
  }
  return {
    rotations: rowRange(rotations, 0, scoreSquares.length),
    loadings: rowRange(loadings, 0, scoreSquares.length),
    scoreSquares: Float64Array.from(scoreSquares),
  };
}
