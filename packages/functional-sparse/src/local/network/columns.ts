// Which predictors make the graph, and which are regressors.
import { DataError, type Labels, type Matrix, type Part, SettingError } from "@foldwise/core";
import { partsOf } from "@foldwise/core/toolkit";
import { rowOf, zeros } from "@foldwise/linalg";
import { columnLabels } from "../../model/slopes.js";
import type { NetworkLassoSettings } from "./settings.js";

export const INTERCEPT = "intercept";

export interface Columns {
  readonly graphParts: readonly Part[];
  readonly regressorParts: readonly Part[];
  /** Each regressor's name and column of X; the intercept's is −1. */
  readonly names: readonly string[];
  readonly indices: readonly number[];
}

export function columnsFor(settings: NetworkLassoSettings, labels: Labels, variables: number): Columns {
  const parts = partsOf(labels, variables, "scalar");
  const curve = parts.find(({ kind }) => kind === "curve");
  if (curve) throw new DataError(`the predictors must be scalars and factors; "${curve.name}" is a curve.`);
  if (parts.some(({ name }) => name === INTERCEPT))
    throw new DataError(`a predictor may not be named "${INTERCEPT}".`);
  function find(setting: string, name: string, kinds: readonly Part["kind"][]): Part {
    const part = parts.find((one) => one.name === name);
    if (part && kinds.includes(part.kind)) return part;
    const found = part ? `is a ${part.kind}` : `is not among ${parts.map((one) => one.name).join(", ")}`;
    throw new SettingError(`${setting} must name a ${kinds.join(" or ")}; "${name}" ${found}.`);
  }
  const { coordinates = [], within, node } = settings;
  const graphParts = coordinates.map((name) => find("coordinates", name, ["scalar"]));
  if (within !== undefined) graphParts.push(find("within", within, ["factor"]));
  if (node !== undefined) graphParts.push(find("node", node, ["factor", "scalar"]));
  if (graphParts.length === 0)
    throw new SettingError("a graph is needed: give coordinates, or within, or node and edges.");

  const regressorParts = parts.filter((part) => !graphParts.includes(part));
  const regressors = regressorParts.flatMap((part) =>
    columnLabels(part).map((name, k) => ({ name, index: part.start + k })),
  );
  if (settings.intercept) regressors.unshift({ name: INTERCEPT, index: -1 });
  if (regressors.length === 0)
    throw new DataError("without an intercept, one or more regressors are needed.");
  const [names, indices] = [regressors.map(({ name }) => name), regressors.map(({ index }) => index)];
  return { graphParts, regressorParts, names, indices };
}

const levelIn = (row: Float64Array, { start, size }: Part): number =>
  row.subarray(start, start + size).indexOf(1);

/** Where each row lies in the graph: its coordinates, its node's number, or its level's index, −1 for a new level. */
export function keysOf({ graphParts }: Columns, x: Matrix): Matrix {
  const keys = zeros(x.rows, graphParts.length);
  for (let i = 0; i < x.rows; i++) {
    const row = rowOf(x, i);
    for (const [k, part] of graphParts.entries())
      keys.data[i * keys.columns + k] = part.kind === "factor" ? levelIn(row, part) : row[part.start];
  }
  return keys;
}

/** A regressor enters the fit as (value − offset)·factor. The factor of a constant one is 0 if it is centred. */
export interface Standardiser {
  readonly offsets: Float64Array;
  readonly factors: Float64Array;
}

export function regressorsOf(columns: Columns, x: Matrix, standardiser?: Standardiser): Matrix {
  const { indices, regressorParts } = columns;
  const design = zeros(x.rows, indices.length);
  for (let i = 0; i < x.rows; i++) {
    const row = rowOf(x, i);
    const unseen = regressorParts.find((part) => part.kind === "factor" && levelIn(row, part) < 0);
    if (unseen) throw new DataError(`row ${i + 1}: the model never saw this level of "${unseen.name}".`);
    for (const [d, index] of indices.entries()) {
      const value = index < 0 ? 1 : row[index];
      design.data[i * design.columns + d] = standardiser
        ? (value - standardiser.offsets[d]) * standardiser.factors[d]
        : value;
    }
  }
  return design;
}
