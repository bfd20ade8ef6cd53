// Backward elimination against a random gauge variable (Bennett and Embrechts, 2003, section 7).
import {
  createRandom,
  DataError,
  type DataSet,
  type FitContext,
  type Fitted,
  type Random,
} from "@foldwise/core";
import { contentOrder, subset } from "@foldwise/core/toolkit";
import { type Matrix, rowOf, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import { subMatrix } from "../solvers/solver.js";
import { sweep } from "./sweep.js";

export interface EliminationSettings {
  /** Fits in each pass, each without a tenth of the rows or groups. Default 20. */
  readonly resamples: number;
  /** The largest share of the remaining variables that one pass drops. Default 0.2. */
  readonly drop: number;
  /** The component count of those fits, for a learner that has one. Default 5. */
  readonly rankComponents: number;
  /** Of the gauge and the resamples, and the learner's too. Default 1. */
  readonly seed: number;
}

export interface Elimination {
  /** Every variable's index, from the most sensitive survivor to the first one dropped. */
  readonly ranking: Int32Array;
  /** The survivors' indices, ascending. */
  readonly selected: Int32Array;
  /** Each variable's sensitivity in the last pass that it took part in, and the gauge's in that pass. */
  readonly sensitivity: Float64Array;
  readonly gauge: Float64Array;
  readonly passes: number;
}

type Learn = (training: DataSet, pulse: () => void) => { fitted: Fitted; components: number };
/** Starts a pass, and returns what fits each of its resamples. */
export type PassLearner = () => Learn;

const LEFT_OUT = 0.1;
/** With the gauge among them, the variables lie on no axis. */
export const NO_LABELS = { axis: null, variableNames: null, parts: null };

function deviations(matrix: Matrix, weights: Float64Array | null): Float64Array {
  return columnMoments(spreadOfRows(matrix, range(0, matrix.rows), weights), { center: true, scale: false })
    .deviation;
}

function resample({ x, groups }: DataSet, random: Random): Int32Array {
  const labels = groups ?? Array.from(range(0, x.rows));
  const units = [...new Set(labels)];
  const count = Math.max(1, Math.round(LEFT_OUT * units.length));
  const left = new Set(
    Array.from(random.permutation(units.length).subarray(0, count), (unit) => units[unit]),
  );
  const rows = range(0, x.rows).filter((row) => !left.has(labels[row]));
  if (rows.length >= 2) return rows;
  throw new DataError(
    `Leaving out a tenth of the ${units.length} ${groups ? "groups" : "rows"} leaves ${rows.length} rows to fit; 2 or more are needed.`,
  );
}

/** The listed variables and, last, the gauge, which has their mean deviation so that it competes on equal terms. */
function withGauge(data: DataSet, variables: readonly number[], noise: Float64Array): DataSet {
  const own = subMatrix(data.x, range(0, data.x.rows), variables);
  const size = deviations(own, data.weights).reduce((sum, value) => sum + value, 0) / own.columns;
  const x = zeros(own.rows, own.columns + 1);
  for (let i = 0; i < x.rows; i++) {
    rowOf(x, i).set(rowOf(own, i));
    x.data[i * x.columns + own.columns] = size * noise[i];
  }
  return { ...data, x, ...NO_LABELS };
}

/** In units of the response's deviation, averaged over the resamples and the responses. */
function meanSensitivity(
  data: DataSet,
  learn: Learn,
  resamples: number,
  random: Random,
  onResample: (done: number) => void,
): Float64Array {
  const units = deviations(data.y, data.weights);
  const mean = new Float64Array(data.x.columns);
  for (let r = 0; r < resamples; r++) {
    const training = subset(data, resample(data, random));
    const { fitted, components } = learn(training, () => onResample(r));
    const ranges = sweep((x) => fitted.predict(x, components), training.x, training.weights, units.length);
    for (const [i, value] of ranges.data.entries()) {
      if (!Number.isFinite(value))
        throw new DataError(`The learner predicted ${value} in resample ${r + 1}.`);
      mean[Math.floor(i / units.length)] +=
        value / ((units[i % units.length] || 1) * units.length * resamples);
    }
    onResample(r + 1);
  }
  return mean;
}

export function eliminate(
  given: DataSet,
  startPass: PassLearner,
  { resamples, drop, seed }: EliminationSettings,
  progress?: FitContext["progress"],
): Elimination {
  // The gauge and the resamples are dealt by position, which must not be that in the file.
  const data = subset(given, contentOrder(given));
  const random = createRandom(seed);
  const noise = new Float64Array(data.x.rows).map(() => random.normal());
  const [sensitivity, gauge] = [0, 1].map(() => new Float64Array(data.x.columns));
  const dropped: number[] = [];
  let remaining = Array.from(range(0, data.x.columns));
  for (let passes = 1; ; passes++) {
    const measured = meanSensitivity(
      withGauge(data, remaining, noise),
      startPass(),
      resamples,
      random,
      (done) => progress?.({ stage: `resamples, pass ${passes}`, done, total: resamples }),
    );
    for (const [place, k] of remaining.entries()) {
      sensitivity[k] = measured[place];
      gauge[k] = measured[remaining.length];
    }
    const weakestFirst = remaining.toSorted((a, b) => sensitivity[a] - sensitivity[b]);
    const most = Math.min(remaining.length - 1, Math.max(1, Math.floor(drop * remaining.length)));
    const going = weakestFirst.slice(0, most).filter((k) => sensitivity[k] <= gauge[k]);
    if (going.length === 0) {
      const ranking = Int32Array.from([...dropped, ...weakestFirst]).reverse();
      return { ranking, selected: Int32Array.from(remaining), sensitivity, gauge, passes };
    }
    dropped.push(...going);
    remaining = weakestFirst.slice(going.length).sort((a, b) => a - b);
  }
}
