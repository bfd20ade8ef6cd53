// The methods that decompose the curves themselves: plain, SSVD and S-Smooth (Xiao et al. 2016, section 5).
import { SettingError } from "@foldwise/core";
import { gram, multiply, rowOf, rowRange, zeros } from "@foldwise/linalg";
import {
  addScaled,
  cholesky,
  dot,
  orthonormalizeRow,
  scaleRows,
  solveLowerTransposedRows,
} from "@foldwise/linalg/toolkit";
import { basisCurve, type Curve, gridCurve } from "../curves/curve.js";
import {
  type CurveRows,
  centreInto,
  eachRow,
  gatherRows,
  leftByCentring,
  meanCurve,
} from "../face/curve-sums.js";
import { expansionOf, signalCount } from "../face/face.js";
import { residualFreedom, smoothAlone, smoothCoefficients } from "../face/pooled-gcv.js";
import { splineSpace } from "../face/spline-space.js";
import { quadratureWeights } from "../grids/quadrature.js";
import type { CountRule } from "./analysis.js";
import { type Expansion, sandwich, sumOf, valuesAt, withSigns } from "./expansion.js";
import { fpcaOfRows, type RowFpca } from "./plain.js";
import type { FpcaSettings, FpcaSmoothing } from "./types.js";

/** What a method makes of complete curves. */
export interface Decomposition {
  /** The unsmoothed mean, on the axis. */
  readonly centre: Float64Array;
  readonly mean: Curve;
  readonly expansion: Expansion;
  readonly components: number;
  /** How many components predict missing values, if more than those kept. */
  readonly predicting: number;
  readonly totalVariance: number;
  readonly noiseVariance: number;
  readonly smoothing: FpcaSmoothing;
}

/** No smoothing: the functions are straight between the points. */
export function plain(rows: CurveRows, count: CountRule): Decomposition {
  const { axis } = rows;
  const { mean: centre, functions, values: variances, allValues } = decompose(rows, count);
  if (axis[1] < axis[0]) for (let k = 0; k < functions.rows; k++) rowOf(functions, k).reverse();
  const mean = gridCurve(axis, centre);
  return truncated(rows, centre, mean, { basis: mean.basis, functions, variances }, allValues, {});
}

/** Smooths each eigenvector under a penalty weight of its own. The eigenvalues still hold noise. */
export function ssvd(rows: CurveRows, count: CountRule, settings: FpcaSettings): Decomposition {
  const space = splineSpace(rows.axis, { ...settings, mix: settings.mix ?? 1 });
  const { basis, metric, rotations } = space;
  const { mean: centre, functions: raw, values, allValues } = decompose(rows, count);
  const { vectors } = rotations[0];
  const smoothed = zeros(raw.rows, vectors.rows);
  for (let k = 0; k < raw.rows; k++)
    rowOf(smoothed, k).set(smoothAlone(space, rowOf(raw, k), settings).coordinates);
  // With the metric LLᵀ, lengths and angles of functions are those of their coordinates times L.
  const factor = cholesky(sandwich(vectors, metric));
  if (!factor) throw new SettingError("the points are too unevenly spread for this basis. Lower basisSize.");
  const whitened = multiply(smoothed, factor);
  let kept = 0;
  for (; kept < raw.rows; kept++) {
    const first = settings.orthogonal === false ? kept : 0;
    if (orthonormalizeRow(rowRange(whitened, first, kept + 1), kept - first)[kept - first] === 0) break;
  }
  if (kept < (settings.components ?? 1))
    throw new SettingError(`only ${kept} components remain apart after smoothing; ask for no more.`);
  const directions = rowRange(whitened, 0, kept);
  solveLowerTransposedRows(factor, directions);
  const expansion = withSigns({
    basis,
    functions: multiply(directions, vectors),
    variances: values.slice(0, kept),
  });
  const mean = basisCurve(basis, smoothCoefficients(space, centre));
  return truncated(rows, centre, mean, expansion, allValues, { basisSize: basis.size });
}

/** Smooths each curve, less the mean, under a penalty weight of its own. */
export function sSmooth(rows: CurveRows, count: CountRule, settings: FpcaSettings): Decomposition {
  const { axis, shares } = rows;
  const space = splineSpace(axis, { ...settings, mix: settings.mix ?? 1 });
  const [rotation] = space.rotations;
  const centre = meanCurve(rows);
  const centred = new Float64Array(axis.length);
  const smoothed = zeros(shares.length, rotation.vectors.rows);
  let [residual, left, freedom] = [0, 0, 0];
  eachRow(rows, "curves", (row, i) => {
    const { smoother, coordinates } = smoothAlone(space, centreInto(centred, row, centre), settings);
    rowOf(smoothed, i).set(coordinates);
    residual += shares[i] * smoother.residual;
    left += shares[i] * residualFreedom(smoother, axis.length);
    freedom += shares[i] * smoother.degreesOfFreedom;
  });
  const covariance = gram(scaleRows(smoothed, shares.map(Math.sqrt)));
  const expansion = expansionOf(space, rotation, covariance);
  const noiseVariance = residual / (left * leftByCentring(rows));
  return {
    centre,
    mean: basisCurve(space.basis, smoothCoefficients(space, centre)),
    expansion,
    components: count(expansion.variances),
    predicting: signalCount(expansion, {
      noiseVariance,
      freedom,
      curves: shares.length,
      points: axis.length,
    }),
    totalVariance: sumOf(expansion.variances),
    noiseVariance,
    smoothing: { basisSize: space.basis.size, degreesOfFreedom: freedom },
  };
}

function decompose(rows: CurveRows, count: CountRule): RowFpca {
  return fpcaOfRows(gatherRows(rows), {
    quadrature: quadratureWeights(rows.axis),
    weights: rows.shares,
    count,
  });
}

/** These methods have only the components that were kept, and all that those leave counts as noise. */
function truncated(
  rows: CurveRows,
  centre: Float64Array,
  mean: Curve,
  expansion: Expansion,
  allVariances: Float64Array,
  smoothing: FpcaSmoothing,
): Decomposition {
  const points = rows.axis.length;
  const quadrature = quadratureWeights(rows.axis);
  const functions = valuesAt(expansion, rows.axis);
  const weighted = functions.data.map((value, at) => value * quadrature[at % points]);
  const left = new Float64Array(points);
  let noiseVariance = 0;
  eachRow(rows, "residuals", (row, i) => {
    centreInto(left, row, centre);
    for (let at = 0; at < weighted.length; at += points)
      addScaled(left, 0, -dot(left, 0, weighted, at, points), functions.data, at, points);
    noiseVariance += (rows.shares[i] * dot(left, 0, left, 0, points)) / points;
  });
  const totalVariance = sumOf(allVariances);
  return {
    centre,
    mean,
    expansion,
    components: functions.rows,
    predicting: 0,
    totalVariance,
    noiseVariance,
    smoothing,
  };
}
