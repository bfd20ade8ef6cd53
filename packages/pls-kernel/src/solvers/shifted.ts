// (A + λI)x = b for a symmetric A, with one b a row. Null where A + λI is not positive definite to working precision.

import { type Matrix, rowOf } from "@foldwise/linalg";
import {
  cholesky,
  copyOf,
  intoTridiagonalBasis,
  outOfTridiagonalBasis,
  shiftedSolver,
  solveFactoredRows,
  type Tridiagonal,
  tridiagonalise,
} from "@foldwise/linalg/toolkit";

export type ShiftedSolve = (penalty: number) => Matrix | null;

/** n³/3 operations for each λ. It writes to A's diagonal. */
export function byCholesky(matrix: Matrix, targets: Matrix): ShiftedSolve {
  const { rows: size, data } = matrix;
  const diagonal = new Float64Array(size).map((_, i) => data[i * (size + 1)]);
  return (penalty) => {
    for (let i = 0; i < size; i++) data[i * (size + 1)] = diagonal[i] + penalty;
    const factor = cholesky(matrix);
    if (!factor) return null;
    const solutions = copyOf(targets);
    solveFactoredRows(factor, solutions);
    return solutions;
  };
}

/** 4n³/3 operations once, and O(n²) for each λ. */
export function byReduction(matrix: Matrix, targets: Matrix): ShiftedSolve {
  const reduced = tridiagonalise(matrix);
  const solve = shiftedSolver(reduced);
  const rotated = { ...targets, data: targets.data.map((value) => value / reduced.unit) };
  intoTridiagonalBasis(reduced, rotated);
  return (penalty) => {
    const shift = penalty / reduced.unit;
    if (!isPositiveDefinite(reduced, shift)) return null;
    const solutions = copyOf(rotated);
    for (let m = 0; m < solutions.rows; m++) solve(shift, rowOf(solutions, m));
    outOfTridiagonalBasis(reduced, solutions);
    return solutions;
  };
}

function isPositiveDefinite({ diagonal, beside }: Tridiagonal, shift: number): boolean {
  for (let i = 0, carried = 0; i < diagonal.length; i++) {
    const pivot = diagonal[i] + shift - carried;
    if (!(pivot > diagonal.length * Number.EPSILON)) return false;
    carried = beside[i] ** 2 / pivot;
  }
  return true;
}
