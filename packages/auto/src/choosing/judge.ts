// Whether one model's out-of-fold errors, N × M, are smaller than another's.
import type { DataSet } from "@foldwise/core";

interface Judge {
  /** Σw·e². */
  squares(errors: ArrayLike<number>): number;
  /** By how many standard errors of the paired difference the errors are smaller than the rival's. */
  evidence(errors: ArrayLike<number>, rival: ArrayLike<number>): number;
}

export function judgeOn({ y, weights }: DataSet, samples: number): Judge {
  const meanOf = (term: (row: number) => number): number => {
    let [sum, total] = [0, 0];
    for (let row = 0; row < y.rows; row++) {
      sum += (weights?.[row] ?? 1) * term(row);
      total += weights?.[row] ?? 1;
    }
    return sum / total;
  };
  function squareAt(errors: ArrayLike<number>, row: number): number {
    let sum = 0;
    for (let at = row * y.columns; at < (row + 1) * y.columns; at++) sum += errors[at] ** 2;
    return sum;
  }
  return {
    squares: (errors) => meanOf((row) => squareAt(errors, row)),
    evidence(errors, rival) {
      // By the errors' sizes: the squares of a skewed response are ruled by a few rows, which hides even a clear gain.
      const gainAt = (row: number): number =>
        Math.sqrt(squareAt(rival, row)) - Math.sqrt(squareAt(errors, row));
      const gain = meanOf(gainAt);
      return gain > 0 ? gain / Math.sqrt(meanOf((row) => (gainAt(row) - gain) ** 2) / samples) : 0;
    },
  };
}
