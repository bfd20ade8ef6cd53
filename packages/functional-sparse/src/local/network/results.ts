// What a solution says of the training samples, in the user's units.
import type { Backend, Matrix } from "@foldwise/core";
import { multiply, rowOf, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { type Columns, INTERCEPT } from "./columns.js";
import { labelEqual } from "./connected.js";
import type { NetworkSolution } from "./path-solver.js";
import { expandScores } from "./predict.js";
import type { Network } from "./training-set.js";

/** Each sample's cluster, from 0: those with the same curve for all of `regressors` share one. */
export function clustersOf(
  { nodeOfRow }: Network,
  { choices }: NetworkSolution,
  regressors: readonly number[],
): Int32Array {
  return labelEqual(
    Array.from(nodeOfRow, (node) => regressors.map((d) => choices.data[node * choices.columns + d]).join()),
  );
}

/** The names of the regressors whose curve is not zero for one or more of `rows`. */
export function selectedBy(
  { names }: Columns,
  { nodeOfRow }: Network,
  { choices }: NetworkSolution,
  rows: readonly number[],
): string[] {
  const keeps = (row: number, d: number): boolean => choices.data[nodeOfRow[row] * choices.columns + d] > 0;
  return names.filter((name, d) => name !== INTERCEPT && rows.some((row) => keeps(row, d)));
}

/**
 * One sample's curves, M values each, such that its fit is intercept + Σ regressor·effect for unstandardised
 * regressors. The intercept is always among them, since it also takes the mean and the centring.
 */
export function effectsOf(
  { names }: Columns,
  { nodeOfRow, mean, functions, offsets, factors }: Network,
  { curves, choices }: NetworkSolution,
  row: number,
): Map<string, Float64Array> {
  const intercept = mean.slice();
  const effects = new Map<string, Float64Array>([[INTERCEPT, intercept]]);
  for (const [d, name] of names.entries()) {
    const scores = rowOf(curves, choices.data[nodeOfRow[row] * choices.columns + d]);
    const effect = multiply([scores], functions).data.map((value) => value * factors[d]);
    addScaled(intercept, 0, name === INTERCEPT ? 1 : -offsets[d], effect, 0, effect.length);
    if (name !== INTERCEPT) effects.set(name, effect);
  }
  return effects;
}

/** N × M. */
export function fittedCurvesOf(
  network: Network,
  { curves, choices }: NetworkSolution,
  backend: Backend,
): Matrix {
  const { design, nodeOfRow } = network;
  const [p, size] = [design.columns, curves.columns];
  const scores = zeros(design.rows, size);
  for (const [row, node] of nodeOfRow.entries()) {
    for (let d = 0; d < p; d++)
      addScaled(
        scores.data,
        row * size,
        design.data[row * p + d],
        curves.data,
        choices.data[node * p + d] * size,
        size,
      );
  }
  return expandScores(network, scores, backend);
}
