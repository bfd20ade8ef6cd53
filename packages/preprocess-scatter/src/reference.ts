import { DataError, type DataSet, type State } from "@foldwise/core";
import { absoluteSum, addScaled } from "@foldwise/linalg/toolkit";

/** A result this small a share of its terms is rounding noise. */
export const ROUNDING = 64 * Number.EPSILON;

/** The weighted mean of the training spectra, as `{ reference }`. */
export function learnReference({ x, weights }: DataSet): State {
  const { rows, columns, data } = x;
  const total = weights ? absoluteSum(weights) : rows;
  if (!(total > 0)) throw new DataError("every training row has weight 0, so there is no mean spectrum.");
  const reference = new Float64Array(columns);
  let heaviest = 0;
  for (let i = 0; i < rows; i++) {
    addScaled(reference, 0, (weights ? weights[i] : 1) / total, data, i * columns, columns);
    if (weights && weights[i] > weights[heaviest]) heaviest = i;
  }
  const typical = absoluteSum(data.subarray(heaviest * columns, (heaviest + 1) * columns));
  if (!(absoluteSum(reference) > ROUNDING * Math.sqrt(rows) * typical)) {
    throw new DataError(
      "the training spectra cancel to a mean of zero, so there is no reference. Use spectra that are not centred.",
    );
  }
  return { reference };
}
