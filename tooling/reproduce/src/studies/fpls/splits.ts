import type { DataSet, Random } from "@foldwise/core";
import { subset } from "@foldwise/core/toolkit";
import { mean } from "../../simulation/replicates.js";

export interface Split {
  readonly training: DataSet;
  readonly test: DataSet;
  readonly testRows: Int32Array;
}

export function randomSplit(
  data: DataSet,
  random: Random,
  trainingSize = Math.round(0.8 * data.x.rows),
): Split {
  const order = random.permutation(data.x.rows);
  const testRows = order.subarray(trainingSize);
  return { training: subset(data, order.subarray(0, trainingSize)), test: subset(data, testRows), testRows };
}

/** Against a value for each prediction, or one for all. */
export function meanSquaredError(values: Float64Array, other: Float64Array | number): number {
  return mean(values.map((value, i) => (value - (typeof other === "number" ? other : other[i])) ** 2));
}
