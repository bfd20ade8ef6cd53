// Two more ways to the directions of PLS with one response. Both span {s, Ss, S²s, …}, for S = ZᵀZ and s = Zᵀy,
// and both run in the iteration of `ikpls`, which keeps each residual s − Sb orthogonal to all earlier ones.
// A loading is p = Sr / rᵀSr, so u − (pᵀu)r is conjugate to r.
import { rowOf } from "@foldwise/linalg";
import { absoluteSum, addScaled, dot } from "@foldwise/linalg/toolkit";
import type { Factors, RotationRule } from "@foldwise/pls/toolkit";

const conjugateTo = (
  direction: Float64Array,
  { loadings, rotations }: Parameters<RotationRule>[2],
  component: number,
): void => {
  const { length } = direction;
  const overlap = dot(loadings.data, component * length, direction, 0, length);
  addScaled(direction, 0, -overlap, rotations.data, component * length, length);
};

/** The residual, made conjugate to the last direction alone. */
export const conjugateGradients: RotationRule = (rotation, _weight, factors, earlier) => {
  if (earlier > 0) conjugateTo(rotation, factors, earlier - 1);
};

/** APLS without powers of S: S times the last direction, made conjugate to all directions in two passes. */
export const growingBasis: RotationRule = (rotation, _weight, factors, earlier) => {
  if (earlier === 0) return;
  rotation.set(rowOf(factors.loadings, earlier - 1));
  for (let pass = 0; pass < 2; pass++) for (let j = 0; j < earlier; j++) conjugateTo(rotation, factors, j);
  const size = absoluteSum(rotation) || 1;
  for (let k = 0; k < rotation.length; k++) rotation[k] /= size;
};

/** In place: scales each direction so that its score has variance 1 and rises with the one response. */
export function toUnitScores(
  { rotations, loadings, yLoadings, scoreSquares }: Factors,
  weight: number,
): void {
  const { rows, columns } = rotations;
  for (let a = 0; a < rows; a++) {
    const deviation = (yLoadings.data[a] < 0 ? -1 : 1) * Math.sqrt(scoreSquares[a] / weight);
    for (let at = a * columns; at < (a + 1) * columns; at++) {
      rotations.data[at] /= deviation;
      loadings.data[at] *= deviation;
    }
    yLoadings.data[a] *= deviation;
    scoreSquares[a] = weight;
  }
}
