// The whole choice, done again without each of some outer folds.
import type { DataSet, Matrix } from "@foldwise/core";
import { columnsOf, subset, withPlaceAsync } from "@foldwise/core/toolkit";
import { rowOf, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { labelledFolds, type Splitter } from "@foldwise/validate";
import { forResponse } from "./blend/responses.js";
import { lightened } from "./blend/suspect-weights.js";
import { type Calibration, chooseAll, fitChosen, fitPlain, type Plan, reporting } from "./calibrate.js";
import {
  countUnits,
  dealFolds,
  FEW_SAMPLES,
  FOLDS,
  foldsByContent,
  LEAST_UNITS,
  rowsOfFolds,
} from "./choosing/folds.js";
import { judgeOn } from "./choosing/judge.js";

export const OUTER_FOLDS = 5;

/** N × M: each row as the procedure, and as plain PLS, predict it without its outer fold. `inner` gives the folds of the rest. */
export async function predictOuter(
  data: DataSet,
  assignment: Int32Array,
  plan: Plan,
  inner: (rows: Int32Array, training: DataSet) => Splitter | undefined,
): Promise<[own: Matrix, plain: Matrix]> {
  const folds = rowsOfFolds(assignment);
  const results = [0, 1].map(() => zeros(data.y.rows, data.y.columns)) as [Matrix, Matrix];
  for (const [fold, heldOut] of folds.entries()) {
    const rows = range(0, data.x.rows).filter((row) => assignment[row] !== fold);
    const training = subset(data, rows);
    const place = `outer fold ${fold + 1} of ${folds.length}`;
    await withPlaceAsync(`In ${place}`, async () => {
      const within = { ...reporting(plan, place), folds: inner(rows, training) };
      const { chosen } = await chooseAll(training, within);
      for (const [which, model] of [
        await fitChosen(training, chosen, within),
        fitPlain(training, chosen, within),
      ].entries()) {
        const predicted = model.predict(subset(data, heldOut));
        for (const [i, row] of heldOut.entries()) rowOf(results[which], row).set(rowOf(predicted, i));
      }
    });
  }
  return results;
}

/**
 * On few samples the choice of chains and bands fits their noise too, and errors that allow only for the blending are a
 * quarter too low. There they are replaced by those of outer folds, which also have the last word on blend or plain PLS.
 */
export async function checkFewSamples(
  data: DataSet,
  calibration: Calibration,
  plan: Plan,
): Promise<Calibration> {
  const { folding, chosen } = calibration;
  const [inner] = folding.splitter.split(data);
  const isTooSmall = countUnits(data) < 2 * LEAST_UNITS || new Set(inner).size < LEAST_UNITS;
  if (folding.samples > FEW_SAMPLES || isTooSmall || !chosen.some(({ blended }) => blended))
    return calibration;
  const outer = dealFolds(data, inner, OUTER_FOLDS);
  // The seed has no part in these folds, so that it cannot tip the last word.
  const both = await predictOuter(data, outer, { ...plan, seed: 1 }, (rows, training) =>
    plan.folds ? labelledFolds(rows.map((row) => inner[row])) : foldsByContent(training, FOLDS, 1),
  );
  const count = new Set(outer).size;
  return {
    folding,
    outer: { description: `${count} outer folds`, split: () => [outer] },
    chosen: chosen.map((own, m) => {
      const judged = lightened(forResponse(data, data.classes ? undefined : m + 1), own.suspects);
      const { y } = judged;
      const [predicted, plainPredicted] = both.map(
        (all) => columnsOf(all, { start: m, size: y.columns }).data,
      );
      const [squares, plainSquares] = [predicted, plainPredicted].map((values) =>
        judgeOn(judged, folding.samples).squares(values.map((value, i) => value - y.data[i])),
      );
      const blended = own.blended && squares < plainSquares;
      return { ...own, blended, plainPredicted, predicted: blended ? predicted : plainPredicted };
    }),
  };
}
