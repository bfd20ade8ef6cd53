// FACE for covariances of the form YᵀHY (Xiao et al. 2016, section 4.1). H = H₊ − H₋ may be indefinite.
// Only H₊ chooses the smoother, but all of YᵀHY is smoothed: H₊ alone would mix the levels of a design.
import { DataError, type MatrixInput } from "@foldwise/core";
import { checkSettings } from "@foldwise/core/toolkit";
import { multiply, rowOf, toMatrix } from "@foldwise/linalg";
import { addScaled, symmetricEigen } from "@foldwise/linalg/toolkit";
import { checkFiniteMatrix } from "../checks.js";
import { countRule } from "../fpca/analyse.js";
import { roundWarnings } from "../fpca/analysis.js";
import { sumOf } from "../fpca/expansion.js";
import { componentsOf } from "../fpca/fpca.js";
import { checkCurves, onlyCurve } from "../fpca/input.js";
import { COUNT_SETTINGS, checkFpcaSettings, GAP_SETTINGS, SPLINE_SETTINGS } from "../fpca/settings.js";
import type {
  FpcaComponents,
  FpcaInput,
  FpcaSettings,
  StructuredFpca,
  StructuredFpcaOptions,
} from "../fpca/types.js";
import { type CurveRows, type CurveSums, gatherRows, sumsOfRows } from "./curve-sums.js";
import { type Face, face } from "./face.js";
import { faceWithGaps } from "./gaps.js";
import { smoothingOf } from "./pooled-gcv.js";
import { type SplineSpace, splineSpace } from "./spline-space.js";

export function checkedSettings(given: FpcaSettings): FpcaSettings {
  const settings = checkSettings({ ...COUNT_SETTINGS, ...SPLINE_SETTINGS, ...GAP_SETTINGS }, given);
  checkFpcaSettings(settings);
  return settings;
}

export function unweighted(input: FpcaInput, task: StructuredFpcaOptions): CurveRows {
  const rows = onlyCurve(checkCurves(input, task));
  if (rows.shares.every((share) => share === rows.shares[0])) return rows;
  throw new DataError("a structured covariance takes no weights.");
}

export function componentsFrom(
  space: SplineSpace,
  { expansion, smoother }: Face,
  settings: FpcaSettings,
): FpcaComponents {
  const components = countRule(settings)(expansion.variances);
  const totalVariance = sumOf(expansion.variances);
  return componentsOf({ expansion, components, totalVariance, smoothing: smoothingOf(space, smoother) });
}

export function faceOfDifference(
  space: SplineSpace,
  plus: CurveSums,
  minus: CurveSums,
  settings: FpcaSettings,
): Face {
  const data = plus.products.data.map((value, at) => value - minus.products.data[at]);
  return face(space, plus, settings, { ...plus.products, data });
}

/**
 * The components of Σ design[i][k]·yᵢ(s)·yₖ(t), where the yᵢ are the curves less their mean. `design` is symmetric
 * and holds any divisor: the identity over the number of curves gives `fpca`.
 */
export function structuredFpca(
  curves: FpcaInput,
  design: MatrixInput,
  { signal, onProgress, ...given }: StructuredFpcaOptions = {},
): StructuredFpca {
  const settings = checkedSettings(given);
  const raw = unweighted(curves, { signal, onProgress });
  const count = raw.shares.length;
  const h = toMatrix(design, "design");
  checkFiniteMatrix(h, "design", [count, count]);
  const largest = h.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const mirror = (at: number): number => h.data[(at % count) * count + Math.floor(at / count)];
  const bad = h.data.findIndex((value, at) => Math.abs(value - mirror(at)) > 1e-10 * largest);
  if (bad >= 0)
    throw new DataError(
      `design must be symmetric, but row ${Math.floor(bad / count) + 1}, column ${(bad % count) + 1} is ${h.data[bad]} and its mirror image ${mirror(bad)}.`,
    );
  const space = splineSpace(raw.axis, settings);
  const filled = faceWithGaps(space, raw, settings);
  const centred = gatherRows(filled.rows);
  for (let i = 0; i < count; i++) addScaled(rowOf(centred, i), 0, -1, filled.sums.mean, 0, centred.columns);
  const { values, vectors } = symmetricEigen(h);
  const contrasts = multiply(vectors, centred);
  const [plus, minus] = [1, -1].map((sign) => {
    const shares = values.map((value) => Math.max(sign * value, 0));
    const rows = { ...raw, shares, row: (i: number) => rowOf(contrasts, i) };
    return sumsOfRows(space.design, rows, new Float64Array(centred.columns));
  });
  return Object.freeze({
    ...componentsFrom(space, faceOfDifference(space, plus, minus, settings), settings),
    converged: filled.converged,
    warnings: roundWarnings(filled),
  });
}
