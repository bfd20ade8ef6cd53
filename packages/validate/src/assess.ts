import {
  type CurvePart,
  DataError,
  type DataInput,
  type Matrix,
  type Model,
  type PredictOptions,
} from "@foldwise/core";
import { predictedClass } from "@foldwise/core/toolkit";
import { summariseClasses } from "./classification.js";
import type { Assessment } from "./search/types.js";
import type { Responses } from "./study.js";
import { matchTestSet } from "./test-curves.js";

/** A fitted model's errors on a test set. */
export function assess(model: Model, test: DataInput, options?: PredictOptions): Assessment {
  const { data, atMeasured } = matchTestSet(test, model, model.method.accepts);
  return assessPredictions(atMeasured(model.predict(data, options)), data);
}

function sumOver(values: Float64Array, { start, size }: CurvePart): number {
  return values.subarray(start, start + size).reduce((sum, value) => sum + value, 0);
}

export function assessPredictions(predicted: Matrix, data: Responses): Assessment {
  const { y, weights, classes } = data;
  const responses = y.columns;
  const [errors, squares] = [new Float64Array(responses), new Float64Array(responses)];
  const counts = new Float64Array(classes ? responses ** 2 : 0);
  const totals = new Float64Array(responses);
  for (let row = 0; row < y.rows; row++) {
    const weight = weights ? weights[row] : 1;

    for (let m = 0; m < responses; m++) {
      const error = predicted.data[row * responses + m] - y.data[row * responses + m];
      if (Number.isNaN(error)) continue;
      totals[m] += weight;
      errors[m] += weight * error;
      squares[m] += weight * error * error;
    }
    if (classes)
      counts[classes[row] * responses + predictedClass(predicted.data, row * responses, responses)] += weight;
  }
  if (weights?.every((weight) => weight === 0))
    throw new DataError("Every row of the test set has weight 0.");
  const empty = totals.indexOf(0);
  if (empty >= 0) throw new DataError(`The test set has no value for ${data.responses[empty]}.`);
  const byClass = classes && summariseClasses(counts, data);
  return {
    samples: y.rows,
    responses: data.responses,
    rmse: Array.from(squares, (sum, m) => Math.sqrt(sum / totals[m])),
    bias: Array.from(errors, (sum, m) => sum / totals[m]),
    curves:
      data.responseParts?.map((part) => ({
        name: part.name,
        rmse: Math.sqrt(sumOver(squares, part) / sumOver(totals, part)),
      })) ?? null,
    classification: byClass && {
      confusion: byClass.confusion[0],
      accuracy: byClass.accuracy[0],
      balancedAccuracy: byClass.balancedAccuracy[0],
    },
  };
}
