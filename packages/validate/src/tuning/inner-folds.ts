// The folds by which a method tunes itself within `fit`, from its training rows alone.
import { type Backend, DataError, type DataSet, type SettingSpec, type Sums } from "@foldwise/core";
import { contentOrder, subset, trainingRows } from "@foldwise/core/toolkit";
import { selectRows, zeros } from "@foldwise/linalg";
import { momentsFromSums } from "@foldwise/moments";
import { downdateSums, sumRows } from "@foldwise/moments/toolkit";
import { countOf, heldOutRows, type Partition, toPartition } from "../folds.js";
import { once } from "../routes/plan.js";
import { kFold, unitsOf } from "../splitters.js";
import type { InnerFold, InnerFolds, TuningSettings } from "./types.js";

export const TUNING_SETTINGS: Record<keyof TuningSettings, SettingSpec> = {
  innerFolds: { type: "integer", min: 2, default: 5, summary: "Folds for tuning" },
  seed: { type: "integer", min: 0, max: 2 ** 32 - 1, default: 1, summary: "Seed of the folds for tuning" },
};

/** What only the tuner sees of them, so that no method loops over folds. */
export interface DrawnFolds extends InnerFolds {
  readonly data: DataSet;
  readonly partition: Partition;
  at(index: number): InnerFold;
}

/** Random folds that keep groups whole, are stratified by class, and do not depend on the order of the rows. */
export function innerFolds(data: DataSet, settings: TuningSettings, backend: Backend): InnerFolds {
  return drawFolds(data, settings, backend);
}

export function drawFolds(
  data: DataSet,
  { innerFolds: most, seed }: TuningSettings,
  backend: Backend,
): DrawnFolds {
  const units = unitsOf(data).count;
  if (units < 2 || data.x.rows < 3) {
    throw new DataError(
      `Tuning by inner folds needs 3 rows and 2 groups or more, but this training set or resample has ${data.x.rows} and ${units}. ` +
        "Give the settings that are tuned (see: foldwise methods).",
    );
  }
  const partition = toPartition([assignByContent(data, most, seed)], data);
  const whole = once((): Sums => sumRows(data, trainingRows(data), backend));
  const indices = new WeakMap<InnerFold, number>();
  return {
    data,
    partition,
    count: countOf(partition),
    smallestTraining: partition.smallestTraining,
    at(index) {
      const heldOut = heldOutRows(partition, index);
      const rows = trainingRows(data, heldOut);
      const sums = once(
        (): Sums => downdateSums(whole(), data, heldOut, backend) ?? sumRows(data, rows, backend),
      );
      const fold: InnerFold = {
        trainingRows: rows,
        heldOutRows: heldOut,
        training: once(() => subset(data, rows)),
        heldOutX: once(() => selectRows(data.x, heldOut)),
        moments: (scaling) => momentsFromSums(sums(), scaling),
      };
      indices.set(fold, index);
      return fold;
    },
    remember<T>(prepare: (fold: InnerFold) => T) {
      const kept: T[] = [];
      return (fold: InnerFold): T => {
        const index = indices.get(fold) as number;
        kept[index] ??= prepare(fold);
        return kept[index];
      };
    },
  };
}

/** Each row's fold, as `kFold` deals them once they stand in the order of their content. */
export function assignByContent(data: DataSet, mostFolds: number, seed: number): Int32Array {
  const order = contentOrder(data);
  // Only the strata of grouped classes look at the spectra, so the others are spared their copy.
  const sorted = subset(data.classes && data.groups ? data : { ...data, x: zeros(data.x.rows, 1) }, order);
  const [dealt] = kFold({ mostFolds, seed }).split(sorted);
  const assignment = new Int32Array(order.length);
  for (const [place, row] of order.entries()) assignment[row] = dealt[place];
  return assignment;
}
