// The training rows as terms and likelihood need them.
import { DataError, type DataSet, type Matrix } from "@foldwise/core";
import { rowPlace } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import type { Points } from "../design/design.js";
import { type Observations, total } from "../estimation/likelihood.js";
import type { Family, Spread } from "../families/family.js";
import type { Exposure } from "../model/exposure.js";
import { type Inputs, type Layout, risingOrder } from "../terms/layout.js";

/** As a predictor of its own future, a gap takes the last value before it, or the mean of all if there is none. */
function carriedForward({ rows, columns, data }: Matrix, axis: Float64Array): Matrix {
  const seen = data.filter((value) => !Number.isNaN(value));
  const [order, mean, filled] = [risingOrder(axis), total(seen) / seen.length, zeros(rows, columns)];
  for (let row = 0; row < rows; row++) {
    let last = mean;
    for (const j of order) {
      if (!Number.isNaN(data[row * columns + j])) last = data[row * columns + j];
      filled.data[row * columns + j] = last;
    }
  }
  return filled;
}

/** The rows' names if those differ, else their numbers. */
function distinctNames({ x, samples, sourceRows }: DataSet): readonly string[] {
  const numbers = Array.from({ length: x.rows }, (_, row) => String(row + 1));
  const candidates = [samples, sourceRows && Array.from(sourceRows, (row) => String(row + 1))];
  return candidates.find((names) => new Set(names).size === x.rows) ?? numbers;
}

export function trainingInputs(data: DataSet, layout: Layout, needsHistory: boolean): Inputs {
  const { x, groups, sourceRows } = data;
  const history = needsHistory ? carriedForward(data.y, layout.response.axis) : undefined;
  return { x, groups, sourceRows, history, samples: distinctNames(data) };
}

export function observationsOf(
  { y, weights }: DataSet,
  { curve, position }: Points,
  exposure: Exposure,
): Observations {
  const own = new Float64Array(curve.length).map((_, m) => weights?.[curve[m]] ?? 1);
  const mean = total(own) / own.length;
  return {
    ...exposure,
    y: own.map((_, m) => y.data[curve[m] * y.columns + position[m]]),
    weights: own.map((weight) => weight / mean),
  };
}

export function checkSupport(
  name: string,
  family: Family,
  data: DataSet,
  points: Points,
  { y, trials }: Observations,
): void {
  const bad = y.findIndex((value, m) => !family.allows(value, trials[m]));
  if (bad >= 0) {
    const outOf = name === "binomial" ? ` out of ${trials[bad]}` : "";
    throw new DataError(
      `The ${name} family takes ${family.support}, but ${rowPlace(data, points.curve[bad])} has ${y[bad]}${outOf} in ${data.responses[points.position[bad]]}.`,
    );
  }
  if (y.every((value) => value === y[0]) && trials.every((count) => count === trials[0]))
    throw new DataError(
      `The response must vary, but ${y.length > 0 ? `it is ${y[0]} everywhere` : "it is all gaps"}.`,
    );
}

export function spreadOf({ y, weights }: Observations): Spread {
  const mean = dot(y, 0, weights, 0, y.length) / y.length;
  return {
    mean,
    variance: y.reduce((sum, value, m) => sum + weights[m] * (value - mean) ** 2, 0) / y.length,
  };
}
