// Penalties on a basis, count × p.

import type { Matrix } from "@foldwise/linalg";
import { absoluteSum, softThreshold } from "@foldwise/linalg/toolkit";

export interface Penalty {
  value(basis: Matrix): number;
  /** The proximal map for this step length, in place. */
  shrink(basis: Matrix, step: number): void;
}

/** Keeps the weight of a variable that the envelope ignores finite. */
const LEAST_NORM = 1e-8;

function columnNorm({ data, columns }: Matrix, column: number): number {
  let sum = 0;
  for (let at = column; at < data.length; at += columns) sum += data[at] * data[at];
  return Math.sqrt(sum);
}

/** λ·Σⱼ wⱼ‖γⱼ‖ over the variables, with wⱼ = ‖γⱼ of the unpenalised envelope‖^−adaptivity. */
export function groupPenalty(penalty: number, envelope: Matrix, adaptivity: number): Penalty {
  const weights = new Float64Array(envelope.columns).map(
    (_, j) => penalty * Math.max(columnNorm(envelope, j), LEAST_NORM) ** -adaptivity,
  );
  return {
    value: (basis) => weights.reduce((sum, weight, j) => sum + weight * columnNorm(basis, j), 0),
    shrink(basis, step) {
      const { data, columns } = basis;
      for (let j = 0; j < columns; j++) {
        const kept = 1 - (step * weights[j]) / columnNorm(basis, j);
        for (let at = j; at < data.length; at += columns) data[at] = kept > 0 ? kept * data[at] : 0;
      }
    },
  };
}

/** λ·Σ|γⱼₗ|. */
export function entryPenalty(penalty: number): Penalty {
  return {
    value: ({ data }) => penalty * absoluteSum(data),
    shrink({ data }, step) {
      for (let i = 0; i < data.length; i++) data[i] = softThreshold(data[i], step * penalty);
    },
  };
}
