// From curves to an analysis, by the method that the settings name.

import { DataError, SettingError } from "@foldwise/core";
import { hasGaps } from "@foldwise/core/toolkit";
import { asRow } from "@foldwise/linalg/toolkit";
import { basisCurve, gridCurve } from "../curves/curve.js";
import { type CurveRows, sumsOfRows } from "../face/curve-sums.js";
import { derivativeFace, differentiate, integralLoadings, shrunkLoadings } from "../face/derivative.js";
import { faceWithGaps } from "../face/gaps.js";
import { smoothCoefficients, smoothingOf } from "../face/pooled-gcv.js";
import { splineSpace } from "../face/spline-space.js";
import { pace } from "../sparse/pace.js";
import type { Analysis, CountRule, Rounds } from "./analysis.js";
import { type Decomposition, plain, sSmooth, ssvd } from "./by-svd.js";
import { countComponents } from "./component-count.js";
import { leading, sumOf } from "./expansion.js";
import { resampler } from "./prior.js";
import type { CountSettings, FpcaMethod, FpcaSettings } from "./types.js";

const NO_ROUNDS: Rounds = { iterations: 0, converged: true };

export function requireVariance(variances: Float64Array): void {
  if (variances.length === 0) throw new DataError("the curves do not vary, so they have no components.");
}

export function countRule({ components, varianceShare = 0.99 }: CountSettings): CountRule {
  return (variances) => {
    requireVariance(variances);
    return countComponents(variances, components === undefined ? { share: varianceShare } : { components });
  };
}

/** FACE needs most of each curve. */
export function defaultMethod({ axis, shares, row }: CurveRows): "face" | "pace" {
  let gaps = 0;
  for (let i = 0; i < shares.length; i++) {
    const values = row(i);
    if (!hasGaps(asRow(values))) continue;
    for (let j = 0; j < values.length; j++) if (Number.isNaN(values[j])) gaps++;
  }
  return 2 * gaps > shares.length * axis.length ? "pace" : "face";
}

export function analyse(rows: CurveRows, settings: FpcaSettings, count = countRule(settings)): Analysis {
  const curves = rows.shares.filter((share) => share > 0).length;
  if (curves < 2) throw new DataError(`principal components need 2 or more curves; received ${curves}.`);
  const { method = defaultMethod(rows), derivative = 0 } = settings;
  if (method === "pace")
    return derivative ? paceDerivative(rows, settings, count) : byPace(rows, settings, count);
  if (method === "face")
    return derivative ? faceDerivative(rows, settings, count) : byFace(rows, settings, count);
  const incomplete = rows.shares.some((_, i) => hasGaps(asRow(rows.row(i))));
  const filled = incomplete
    ? faceWithGaps(splineSpace(rows.axis, settings), rows, settings)
    : { rows, ...NO_ROUNDS };
  const found = { plain, ssvd, "s-smooth": sSmooth }[method](filled.rows, count, settings);
  return ofCurves(method, rows.axis, found, filled, settings);
}

function byFace(rows: CurveRows, settings: FpcaSettings, count: CountRule): Analysis {
  const space = splineSpace(rows.axis, settings);
  const fit = faceWithGaps(space, rows, settings);
  const { expansion, noiseVariance, sums } = fit;
  const found: Decomposition = {
    centre: sums.mean,
    mean: basisCurve(space.basis, smoothCoefficients(space, sums.mean)),
    expansion,
    components: count(expansion.variances),
    predicting: fit.prior().variances.length,
    totalVariance: sumOf(expansion.variances),
    noiseVariance,
    smoothing: smoothingOf(space, fit.smoother),
  };
  return ofCurves("face", rows.axis, found, fit, settings);
}

function ofCurves(
  method: FpcaMethod,
  axis: Float64Array,
  { centre, predicting, ...found }: Decomposition,
  { iterations, converged }: Rounds,
  { scoring, scoreNoise }: FpcaSettings,
): Analysis {
  const { basis, functions: loadings } = leading(found.expansion, found.components);
  const prior = {
    ...leading(found.expansion, Math.max(predicting, found.components)),
    centre: gridCurve(axis, centre),
    noiseVariance: scoreNoise ?? found.noiseVariance,
  };
  const projection = scoring === "blup" ? null : { axis, centre, basis, loadings, integrates: true };
  return { ...found, method, derivative: 0, prior, projection, iterations, converged };
}

function byPace(rows: CurveRows, settings: FpcaSettings, count: CountRule): Analysis {
  if (settings.scoring === "integration")
    throw new SettingError(
      'sparse curves cannot be integrated: the method pace has only the scoring "blup".',
    );
  const { prior, smoothing, warnings } = pace(rows, settings);
  const { centre: mean, noiseVariance, ...expansion } = prior;
  return {
    method: "pace",
    derivative: 0,
    mean,
    expansion,
    components: count(expansion.variances),
    totalVariance: sumOf(expansion.variances),
    noiseVariance,
    smoothing,
    prior: { ...prior, noiseVariance: settings.scoreNoise ?? noiseVariance },
    projection: null,
    warnings,
    ...NO_ROUNDS,
  };
}

/** Gaps are filled under the default penalty: the one given is meant for the derivative. */
function faceDerivative(rows: CurveRows, settings: FpcaSettings, count: CountRule): Analysis {
  const { basisSize, degree, inflation, fillShare, tolerance, maxIterations } = settings;
  const filling = { basisSize, degree, inflation, fillShare, tolerance, maxIterations };
  const fit = faceWithGaps(splineSpace(rows.axis, filling), rows, filling);
  const found = ofDerivative(fit.rows, settings, count);
  const { noiseVariance, iterations, converged } = fit;
  const prior = fit.prior(found.components + found.derivative);
  return { ...found, method: "face", prior, noiseVariance, iterations, converged };
}

/** Sparse curves are first completed on an even grid. */
function paceDerivative(rows: CurveRows, settings: FpcaSettings, count: CountRule): Analysis {
  const { grid, prior, smoothing, warnings } = pace(rows, settings);
  requireVariance(prior.variances);
  const [complete, out] = [resampler(prior, rows.axis, grid), new Float64Array(grid.length)];
  function row(index: number): Float64Array {
    complete(rows.row(index), out);
    return out;
  }
  const found = ofDerivative({ ...rows, axis: grid, row }, settings, count);
  const { noiseVariance } = prior;
  return {
    ...found,
    smoothing: { ...found.smoothing, ...smoothing },
    method: "pace",
    prior,
    noiseVariance,
    warnings,
    ...NO_ROUNDS,
  };
}

function ofDerivative(
  rows: CurveRows,
  settings: FpcaSettings,
  count: CountRule,
): Omit<Analysis, "method" | "prior" | "noiseVariance" | keyof Rounds> {
  const { derivative = 0, scoreNoise } = settings;
  const { axis } = rows;
  const space = splineSpace(axis, settings, derivative);
  const sums = sumsOfRows(space.design, rows);
  const { expansion, smoother, toDerivative } = derivativeFace(space, sums, derivative, settings);
  const components = count(expansion.variances);
  const kept = leading(expansion, components);
  const loadings =
    scoreNoise === undefined
      ? integralLoadings(kept, toDerivative)
      : shrunkLoadings(kept, toDerivative, axis, scoreNoise);
  const mean = differentiate(space.basis, asRow(smoothCoefficients(space, sums.mean)), derivative);
  return {
    derivative,
    mean: basisCurve(mean.basis, mean.functions.data),
    expansion,
    components,
    totalVariance: sumOf(expansion.variances),
    smoothing: smoothingOf(space, smoother),
    projection: { axis, centre: sums.mean, basis: space.basis, loadings, integrates: false },
  };
}
