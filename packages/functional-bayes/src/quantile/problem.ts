import {
  type Backend,
  type CurvePart,
  DataError,
  type DataSet,
  type FitContext,
  type Matrix,
} from "@foldwise/core";
import { observedMeans } from "@foldwise/core/toolkit";
import { multiply, transpose } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { buildDesign, type Design } from "../effects/design.js";
import { singleCurve, unitOf } from "../effects/responses.js";
import type { QuantileSettings } from "./settings.js";

/** The data in standardised units: Y = offsets + scale·y. */
export interface Problem {
  readonly curve: CurvePart;
  readonly design: Design;
  /** T × N: one row for each point. */
  readonly y: Matrix;
  readonly offsets: Float64Array;
  readonly scale: number;
  readonly quantile: number;
}

const MOST_POINTS = 2 ** 14;

/** `centre` is what is taken from the curves, if there is an intercept to give it back to. */
export function problemOf(
  data: DataSet,
  context: FitContext,
  settings: QuantileSettings,
  centre: "grand mean" | "mean curve",
): Problem {
  const curve = singleCurve(context, data.y.columns, 2);
  if (curve.size > MOST_POINTS)
    throw new DataError(`the response has ${curve.size} points; at most ${MOST_POINTS} are allowed.`);
  const design = buildDesign(data.x, context, settings, "curves");
  const { offset, scale } = unitOf(data, curve, settings.intercept);
  const offsets =
    settings.intercept && centre === "mean curve"
      ? observedMeans(data.y, null, range(0, data.y.rows))
      : new Float64Array(curve.size).fill(offset);
  const y = transpose(data.y);
  for (let t = 0, at = 0; t < y.rows; t++) {
    for (let i = 0; i < y.columns; i++, at++) y.data[at] = (y.data[at] - offsets[t]) / scale;
  }
  return { curve, design, y, offsets, scale, quantile: settings.quantile };
}

/** p × T, from standardised effects to those of the given covariates in the response's unit. */
export function toEffects(
  { design, offsets, scale }: Problem,
  standardised: Matrix,
  backend: Backend,
): Matrix {
  const effects = multiply(design.toEffects, standardised, { backend });
  for (let at = 0; at < effects.data.length; at++) effects.data[at] *= scale;
  for (let t = 0; t < offsets.length; t++) effects.data[t] += offsets[t];
  return effects;
}
