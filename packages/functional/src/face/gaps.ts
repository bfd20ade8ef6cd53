// FACE with gaps (Xiao et al. 2016, section 4.2): fit, predict the missing values, and repeat.
import { hasGaps } from "@foldwise/core/toolkit";
import { asRow, range } from "@foldwise/linalg/toolkit";
import { gridCurve } from "../curves/curve.js";
import { countComponents } from "../fpca/component-count.js";
import { leading } from "../fpca/expansion.js";
import { type Prior, predictorOn } from "../fpca/prior.js";
import type { GapSettings, SplineSettings } from "../fpca/types.js";
import { type CurveRows, type CurveSums, leftByCentring, sumsOfRows } from "./curve-sums.js";
import { type Face, face, signalCount } from "./face.js";
import type { SplineSpace } from "./spline-space.js";

export interface FilledFace extends Face {
  /** The curves with their gaps filled. */
  readonly rows: CurveRows;
  readonly sums: CurveSums;
  /** The share of the values that are not gaps. */
  readonly measured: number;
  readonly iterations: number;
  readonly converged: boolean;
  /** With the components that fill gaps, and with `least` or more. */
  prior(least?: number): Prior;
}

interface Gaps {
  readonly points: Int32Array;
  readonly values: Float64Array;
}

/** Complete curves take one round. Only the filled values are stored, so the data are not copied. */
export function faceWithGaps(
  space: SplineSpace,
  given: CurveRows,
  settings: SplineSettings & GapSettings,
): FilledFace {
  const { tolerance = 1e-3, maxIterations = 100, fillShare } = settings;
  const { axis, shares } = given;
  const gaps = firstGuesses(given);
  const rows = withFilled(given, gaps);
  const curves = shares.filter((share) => share > 0).length;
  let measured = 1;
  for (const [i, { points }] of gaps) measured -= (shares[i] * points.length) / axis.length;

  for (let iterations = 0, converged = gaps.size === 0, count = 0; ; iterations++) {
    const sums = sumsOfRows(space.design, gaps.size > 0 ? { ...rows, progress: undefined } : rows);
    const fit = face(space, sums, settings);
    const { expansion, smoother } = fit;
    // Filled values carry no noise, so all of it is owed to the measured ones.
    const noiseVariance = fit.noiseVariance / (measured * leftByCentring(given));
    const removed = fit.removedVariance / measured;
    const scale = { noiseVariance: removed, freedom: smoother.degreesOfFreedom, curves, points: axis.length };
    // A count that could also fall might swing between two values for ever.
    count = Math.max(
      count,
      fillShare ? countComponents(expansion.variances, { share: fillShare }) : signalCount(expansion, scale),
    );
    const prior = (least = 0): Prior => ({
      ...leading(expansion, Math.max(count, least)),
      centre: gridCurve(axis, sums.mean),
      noiseVariance: removed,
    });
    if (converged || iterations === maxIterations || expansion.variances.length === 0)
      return { ...fit, noiseVariance, rows, sums, measured, iterations, converged, prior };
    given.progress?.({ stage: "rounds of gap filling", done: iterations, total: maxIterations });
    converged = refill(given, gaps, prior(), sums.mean) <= tolerance;
  }
}

/** Predicts every gap anew, and returns the relative change. */
function refill(given: CurveRows, gaps: Map<number, Gaps>, prior: Prior, mean: Float64Array): number {
  const predictor = predictorOn(prior, given.axis);
  let [change, size] = [0, 0];
  for (const [i, { points, values }] of gaps) {
    const scores = predictor.scores(given.row(i));
    for (let g = 0; g < points.length; g++) {
      const value = predictor.valueAt(scores, points[g]);
      change += given.shares[i] * (value - values[g]) ** 2;
      size += given.shares[i] * (value - mean[points[g]]) ** 2;
      values[g] = value;
    }
  }
  return change === 0 ? 0 : Math.sqrt(change / size);
}

function withFilled(given: CurveRows, gaps: Map<number, Gaps>): CurveRows {
  const filled = new Float64Array(gaps.size > 0 ? given.axis.length : 0);
  function row(index: number): Float64Array {
    const own = gaps.get(index);
    if (!own) return given.row(index);
    filled.set(given.row(index));
    for (let g = 0; g < own.points.length; g++) filled[own.points[g]] = own.values[g];
    return filled;
  }
  return { ...given, row };
}

/** By row: the mean of the measured values, plus the curve's own departure from it, carried across each gap. */
function firstGuesses({ axis, shares, row }: CurveRows): Map<number, Gaps> {
  const incomplete = range(0, shares.length).filter((i) => hasGaps(asRow(row(i))));
  const gaps = new Map<number, Gaps>();
  if (incomplete.length === 0) return gaps;
  const [sums, totals] = [new Float64Array(axis.length), new Float64Array(axis.length)];
  for (const [i, share] of shares.entries()) {
    const values = row(i);
    for (let j = 0; j < values.length; j++) {
      if (Number.isNaN(values[j])) continue;
      sums[j] += share * values[j];
      totals[j] += share;
    }
  }
  const mean = bridge(
    axis,
    sums.map((sum, j) => sum / totals[j]),
  );
  const [all, departure] = [range(0, axis.length), new Float64Array(axis.length)];
  for (const i of incomplete) {
    const values = row(i);
    for (let j = 0; j < values.length; j++) departure[j] = values[j] - mean[j];
    bridge(axis, departure);
    const points = all.filter((j) => Number.isNaN(values[j]));
    gaps.set(i, { points, values: Float64Array.from(points, (j) => mean[j] + departure[j]) });
  }
  return gaps;
}

/** Replaces each run of NaN, in place: by a straight line inside, and by the nearest value at either end. */
function bridge(axis: Float64Array, values: Float64Array): Float64Array {
  let last = -1;
  for (let j = 0; j < values.length; j++) {
    if (Number.isNaN(values[j])) continue;
    if (last < 0) values.fill(values[j], 0, j);
    for (let k = last + 1; last >= 0 && k < j; k++)
      values[k] =
        values[last] + ((values[j] - values[last]) * (axis[k] - axis[last])) / (axis[j] - axis[last]);
    last = j;
  }
  return values.fill(values[last], last + 1);
}
