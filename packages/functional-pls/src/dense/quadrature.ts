// With weights a for which ∫fg ≈ Σ aₖfₖgₖ, a method on curves is the method on the vectors √a ⊙ x.
import { type CurvePart, type DataSet, type Labels, type Part, SettingError } from "@foldwise/core";
import { partsOf, withPlace } from "@foldwise/core/toolkit";
import { quadratureWeights } from "@foldwise/functional";
import { absoluteSum } from "@foldwise/linalg/toolkit";
import type { ColumnFactors } from "@foldwise/pls/toolkit";
import type { QuadratureSettings } from "./settings.js";

export interface Quadrature {
  readonly parts: readonly Part[];
  readonly responseParts: readonly CurvePart[];
  /** a, in the units of each curve's axis; 1 for scalars and levels. A slope is a coefficient over this. */
  readonly weights: Float64Array;
  /** The roots of the weights in the inner products of X and of Y. */
  readonly factors: ColumnFactors;
}

/**
 * Beside other predictors a curve counts as if its domain had length 1, so that the unit of its axis does not decide
 * its weight among them. So does every response curve.
 */
export function quadratureOf(
  labels: Labels,
  { variables, responses }: { readonly variables: number; readonly responses: number },
  { quadratureWeights: given }: QuadratureSettings,
): Quadrature {
  if (given && given.length !== variables)
    throw new SettingError(`quadratureWeights has ${given.length} entries, but X has ${variables} columns.`);
  const parts = partsOf(labels, variables, "curve");
  const responseParts = labels.responseParts ?? [];
  const weights = given ? Float64Array.from(given) : trapezoid(parts, variables);
  const inner = given || parts.length === 1 ? weights : perUnitLength(weights, parts);
  const y = perUnitLength(trapezoid(responseParts, responses), responseParts);
  return { parts, responseParts, weights, factors: { x: inner.map(Math.sqrt), y: y.map(Math.sqrt) } };
}

export function quadratureFor(data: DataSet, settings: QuadratureSettings): Quadrature {
  return quadratureOf(data, { variables: data.x.columns, responses: data.y.columns }, settings);
}

export function curvesAmong(parts: readonly Part[]): CurvePart[] {
  return parts.filter((part) => part.kind === "curve");
}

export function within(values: Float64Array, { start, size }: Part): Float64Array {
  return values.subarray(start, start + size);
}

function trapezoid(parts: readonly Part[], columns: number): Float64Array {
  const weights = new Float64Array(columns).fill(1);
  for (const { name, axis, start } of curvesAmong(parts))
    withPlace(`the axis of ${name}`, () => weights.set(quadratureWeights(axis), start));
  return weights;
}

function perUnitLength(weights: Float64Array, parts: readonly Part[]): Float64Array {
  const shares = weights.slice();
  for (const part of curvesAmong(parts)) {
    const length = absoluteSum(within(weights, part));
    for (let k = part.start; k < part.start + part.size; k++) shares[k] /= length;
  }
  return shares;
}
