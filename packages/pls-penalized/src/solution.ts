import type { ColumnMoments, Warning } from "@foldwise/core";
import type { LinearPath } from "@foldwise/core/toolkit";
import { type Matrix, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";

/** One fit at one penalty, in terms of the standardised data, with a row for each component reached. */
export interface Solution {
  readonly x: ColumnMoments;
  readonly y: ColumnMoments;
  /** Wᵀ, with Wᵀ(I + P)W = I. */
  readonly weights: Matrix;
  /** The scores are X·rotationsᵀ, and Y ≈ scores·yLoadings. */
  readonly rotations: Matrix;
  readonly yLoadings: Matrix;
  readonly warnings: readonly Warning[];
}

/**
 * The rotations in the units of the spectra. The penalty lends a constant variable its neighbours' coefficients;
 * where they are per deviation, that has no meaning in its own unit, so it gets 0.
 */
export function scoreDirections(
  { x, rotations }: Pick<Solution, "x" | "rotations">,
  scaled: boolean,
): Matrix {
  const directions = zeros(rotations.rows, rotations.columns);
  const factors = x.divisor.map((divisor, k) =>
    scaled && x.deviation[k] === 0 && x.offset[k] === x.mean[k] ? 0 : 1 / divisor,
  );
  for (let start = 0; start < directions.data.length; start += factors.length) {
    for (let k = 0; k < factors.length; k++)
      directions.data[start + k] = rotations.data[start + k] * factors[k];
  }
  return directions;
}

/** Counts past the last component reached repeat its model. */
export function linearPathOf(
  { x, y, yLoadings }: Solution,
  directions: Matrix,
  components: number,
  allocate: typeof zeros = zeros,
): LinearPath {
  const [variables, responses] = [x.offset.length, y.offset.length];
  const slopes = allocate(components * responses, variables);
  const model = responses * variables;
  slopes.data.fill(0, 0, model);
  for (let a = 0; a < components; a++) {
    if (a > 0) slopes.data.copyWithin(a * model, (a - 1) * model, a * model);
    for (let m = 0; a < directions.rows && m < responses; m++) {
      const loading = yLoadings.data[a * responses + m] * y.divisor[m];
      addScaled(slopes.data, a * model + m * variables, loading, directions.data, a * variables, variables);
    }
  }
  return { xOffset: x.offset, yOffset: y.offset, slopes };
}
