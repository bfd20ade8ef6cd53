// The fit without each fold, from moments where that is both quicker and accurate.
import type { DataSet, FitContext, Fitted, Method } from "@foldwise/core";
import { fitSteps, layoutOf, prepareSteps, subset, trainingRows } from "@foldwise/core/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { downdateSums, MAX_COLUMNS, sumRows } from "@foldwise/moments/toolkit";
import type { Fit } from "./fit-of.js";

/** The jackknife works on differences between fits, so it asks for more digits of XᵀX than a prediction does. */
const LEAST_MARGIN = 1e8;

/** `whole` is the fit to all rows, if it is PLS. No other method can vouch for the shortcut. */
export function foldFitter(
  { steps, estimator }: Method,
  raw: DataSet,
  whole: Fit | null,
  context: FitContext,
): (heldOut: readonly number[]) => Fitted {
  const learned = steps.findIndex((step) => step.learn);
  const rowWise = learned < 0 ? steps.length : learned;
  const data = prepareSteps(steps.slice(0, rowWise), layoutOf(raw))(raw);
  const columns = data.x.columns + data.y.columns;
  const shortcut =
    whole && learned < 0 && columns <= Math.min(data.x.rows, MAX_COLUMNS) && clearOfRounding(whole);
  const sums = shortcut ? sumRows(data, trainingRows(data), context.backend) : null;
  return (heldOut) => {
    const rest = sums && downdateSums(sums, data, heldOut, context.backend);
    const quick = rest && estimator.fitMoments?.(momentsFromSums(rest, estimator.scaling), context);
    if (quick && !quick.warnings?.length) return quick;
    const { output } = fitSteps(steps.slice(rowWise), subset(data, trainingRows(data, heldOut)));
    return estimator.fit(output, context);
  };
}

/** Whether every component's tᵀt stands well above what rounding in XᵀX would add to it. */
function clearOfRounding({ used, rotations, scoreSquares, training }: Fit): boolean {
  return scoreSquares.subarray(0, used).every((squares, a) => {
    const noise = training.xSquares.reduce(
      (sum, column, k) => sum + column * rotations.data[a * rotations.columns + k] ** 2,
      0,
    );
    return squares > LEAST_MARGIN * Number.EPSILON * noise;
  });
}
