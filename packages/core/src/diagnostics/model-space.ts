// The space that a new model measures distances in. Folds make no model, so they never come here.
import { type Backend, defaultBackend } from "@foldwise/linalg";
import { absoluteSum } from "@foldwise/linalg/toolkit";
import type { DataSet, Part } from "../contracts/data.js";
import type { LatentSpace, ModelSpace } from "../contracts/diagnostics.js";
import type { Fitted } from "../contracts/estimator.js";
import type { Moments, Scaling } from "../contracts/moments.js";
import { hasGaps } from "../data/gaps.js";
import { componentsAlong } from "./along-directions.js";
import { lazyConcentration } from "./concentration.js";
import { explainedSquares } from "./limits.js";
import { PRINCIPAL_PRODUCTS, principalComponents } from "./principal.js";
import { spreadFromMoments, spreadFromRows, type TrainingSpread } from "./training-spread.js";

const REASONS = {
  gaps: "Its training curves have gaps, and distances need whole curves. Fit it after a step that fills them, such as fill-gaps.",
  factors: "Its predictors are all factors, and factors have no distances.",
  range: "The squares of its training spectra are too large to hold. Fit it to spectra in smaller units.",
};

/** `training` has been through the steps. */
export function spaceOfRows(
  fitted: Fitted,
  training: DataSet,
  scaling: Scaling,
  backend: Backend = defaultBackend(),
): ModelSpace {
  if (fitted.latentSpace) return withShares("own", fitted.latentSpace());
  if (hasGaps(training.x)) return { kind: "none", reason: REASONS.gaps };
  return findSpace(fitted, spreadFromRows(training, scaling, backend), training.parts, backend);
}

export function spaceOfMoments(
  fitted: Fitted,
  moments: Moments,
  parts: readonly Part[] | null,
  backend: Backend = defaultBackend(),
): ModelSpace {
  if (fitted.latentSpace) return withShares("own", fitted.latentSpace());
  return findSpace(fitted, spreadFromMoments(moments, backend), parts, backend);
}

export function withShares(kind: "own" | "principal", space: LatentSpace): ModelSpace {
  const xShares = space.scoreSquares.map((_, a) => explainedSquares(space, a) / space.totalSquares);
  return Object.freeze({ ...space, kind, xShares });
}

function findSpace(
  fitted: Fitted,
  spread: TrainingSpread,
  parts: readonly Part[] | null,
  backend: Backend,
): ModelSpace {
  const directions = fitted.scoreDirections?.(spread.scale.map((value) => 1 / value));
  const scale = directions ? spread.scale : onlyUsed(balanceParts(spread, parts), fitted.usedColumns?.());
  if (parts && scale.every((value) => value === 0)) return { kind: "none", reason: REASONS.factors };
  const squares = spread.squares.map((sum, k) => sum * scale[k] * scale[k]);
  const { offset, centred, samples, weight } = spread;
  const totals = { offset, scale, centred, samples, weight, totalSquares: absoluteSum(squares) };
  if (!Number.isFinite(totals.totalSquares)) return { kind: "none", reason: REASONS.range };
  const standardised = spread.standardised(scale, directions ? 0 : PRINCIPAL_PRODUCTS);
  const components = directions
    ? componentsAlong(directions, standardised, squares)
    : principalComponents(standardised, totals, backend);
  const evidence = standardised.evidence();
  const concentration = lazyConcentration(evidence, components, backend);
  // At once, so that the model holds no K × K matrix.
  if ("xtx" in evidence) concentration();
  return withShares(directions ? "own" : "principal", { ...totals, ...components, concentration });
}

/** Named predictors have units of their own, so each curve and scalar gets a mean square of 1 in all. Factors are left out. */
function balanceParts(
  { scale, squares, weight }: TrainingSpread,
  parts: readonly Part[] | null,
): Float64Array {
  if (!parts || (parts.length === 1 && parts[0].kind !== "factor")) return scale;
  const balanced = new Float64Array(scale.length);
  for (const { kind, start, size } of parts) {
    if (kind === "factor") continue;
    let sum = 0;
    for (let k = start; k < start + size; k++) sum += squares[k] * scale[k] * scale[k];
    const gain = sum > 0 ? Math.sqrt(weight / sum) : 1;
    for (let k = start; k < start + size; k++) balanced[k] = gain * scale[k];
  }
  return balanced;
}

/** The scale with 0 for the other columns, unless that would leave nothing to measure. */
function onlyUsed(scale: Float64Array, used: readonly number[] = []): Float64Array {
  const kept = new Float64Array(scale.length);
  for (const k of used) kept[k] = scale[k];
  return kept.some((value) => value > 0) ? kept : scale;
}
