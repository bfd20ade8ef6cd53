import type { ColumnMoments } from "@foldwise/core";
import type { ColumnFactors, PosedProblem } from "@foldwise/pls/toolkit";

/** The problem of Z = X·diag(factors.x) and Y·diag(factors.y). `evidence` is still that of X. */
export interface CurveProblem extends PosedProblem {
  readonly factors: ColumnFactors;
}

/** Neither the rows nor XᵀX are copied: ZᵀZ·r = f ⊙ XᵀX(f ⊙ r). The factors become part of the divisors. */
export function weighProblem(plain: PosedProblem, factors: ColumnFactors): CurveProblem {
  const { x, y } = factors;
  const squared = (values: Float64Array, by: Float64Array): Float64Array =>
    values.map((value, k) => value * by[k] ** 2);
  const divided = (moments: ColumnMoments, by: Float64Array): ColumnMoments => ({
    ...moments,
    divisor: moments.divisor.map((divisor, k) => divisor / by[k]),
  });
  const cross = plain.cross.data.map((value, at) => value * x[at % x.length] * y[Math.floor(at / x.length)]);
  const weighted = new Float64Array(x.length);
  return {
    ...plain,
    factors,
    x: divided(plain.x, x),
    y: divided(plain.y, y),
    cross: { ...plain.cross, data: cross },
    xSquares: squared(plain.xSquares, x),
    xLevels: squared(plain.xLevels, x),
    ySquares: squared(plain.ySquares, y),
    applyGram(rotation, out) {
      for (let k = 0; k < x.length; k++) weighted[k] = x[k] * rotation[k];
      const squares = plain.applyGram(weighted, out);
      for (let k = 0; k < x.length; k++) out[k] *= x[k];
      return squares;
    },
  };
}
