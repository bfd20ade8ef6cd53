import {
  type Backend,
  type CurvePart,
  DataError,
  type DataSet,
  type FitContext,
  type Matrix,
} from "@foldwise/core";
import { median } from "@foldwise/core/statistics";
import { observedMeans } from "@foldwise/core/toolkit";
import { multiply, transpose } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { buildDesign, type Design } from "../effects/design.js";
import { singleCurve, type Unit, unitOf } from "../effects/responses.js";
import { rowsOf } from "../posterior/rows.js";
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
/** The median size of a standard normal value. */
export const MEDIAN_SIZE = 0.6745;

/**
 * From each point's median and median deviation. The priors are stated in this unit, so with means one wild curve
 * would loosen the shrinkage everywhere. Null if at every point most values are equal.
 */
export function resistantUnit(y: Matrix, intercept: boolean): Unit | null {
  let [level, squares, largest] = [0, 0, 0];
  for (const values of rowsOf(y)) {
    const centre = median(values);
    level += centre / y.rows;
    squares += median(values.map((value) => Math.abs(value - centre))) ** 2 / y.rows;
    largest = Math.max(largest, Math.abs(centre));
  }
  const scale = Math.sqrt(squares) / MEDIAN_SIZE;
  return scale > 64 * Number.EPSILON * largest ? { offset: intercept ? level : 0, scale } : null;
}

/** `centre` is what is taken from the curves, if there is an intercept to give it back to. */
export function problemOf(
  data: DataSet,
  context: FitContext,
  settings: QuantileSettings,
  centre: "level" | "mean curve",
): Problem {
  const curve = singleCurve(context, data.y.columns, 2);
  if (curve.size > MOST_POINTS)
    throw new DataError(`the response has ${curve.size} points; at most ${MOST_POINTS} are allowed.`);
  const design = buildDesign(data.x, context, settings, "curves");
  const y = transpose(data.y);
  const { offset, scale } = resistantUnit(y, settings.intercept) ?? unitOf(data, curve, settings.intercept);
  const offsets =
    settings.intercept && centre === "mean curve"
      ? observedMeans(data.y, null, range(0, data.y.rows))
      : new Float64Array(curve.size).fill(offset);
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
