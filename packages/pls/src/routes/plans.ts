// What each route computes once, for all folds.

import type { DataSet, RouteSource, Scaling } from "@foldwise/core";
import { type Backend, gram, type Matrix, multiply, sharedZeros, transpose, zeros } from "@foldwise/linalg";
import { asRow, range, scaleRows } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { padded, padTo } from "./kernels.js";
import { reduce, rowSpaceCoordinates, type Tridiagonal } from "./reductions.js";
import {
  type ColumnFactors,
  takeRows,
  type Whole,
  wholeOfRows,
  wholeOfSums,
  withFactors,
  withResponsesOf,
} from "./whole.js";

export interface PlanSource extends RouteSource {
  readonly factors?: ColumnFactors;
}

/** How u ↦ G·u is computed. */
export type Operator =
  | { readonly kind: "dense"; readonly gram: Matrix }
  | ({ readonly kind: "tridiagonal" } & Tridiagonal)
  /** G = ZᵀZ for these rows, which carry √w. */
  | { readonly kind: "rows"; readonly rooted: Matrix };

/** The data in the coordinates that the folds work in: d of them, an even number. */
export interface Plan extends Whole {
  readonly operator: Operator;
  /** Σw·y·zᵀ over all rows, M × d. */
  readonly cross: Matrix;
  /** Σw·z, d; zero if X is centred. */
  readonly total: Float64Array;
  /** d: the rounding noise of G's diagonal. */
  readonly noise: Float64Array;
  /** Held-out rows are rotated by `basis`, or looked up in `coordinates`; with neither they are used as they are. */
  readonly basis?: Matrix;
  readonly coordinates?: Matrix;
}

/** A rotation mixes the columns, so it is refused where a small one would drown in a large one's rounding. */
const WIDEST_VARIANCE_RATIO = 1e6;

function canRotate({ x }: Whole): boolean {
  const largest = x.squares.reduce((most, squares) => Math.max(most, squares), 0);
  return x.squares.every((squares) => squares === 0 || squares * WIDEST_VARIANCE_RATIO >= largest);
}

/**
 * The engine keeps no earlier weights, so it cannot clear the rounding that a dominant column leaves along them,
 * as `ikpls` does. It declines unscaled data in which one column dwarfs most of the others.
 */
function unlessDominated(plan: Plan, { scale }: Scaling): Plan | undefined {
  const squares = plan.x.squares.filter((value) => value > 0).sort();
  const dominated = squares[squares.length - 1] > WIDEST_VARIANCE_RATIO * squares[(squares.length - 1) >> 1];
  return dominated && !scale.includes("x") ? undefined : plan;
}

export async function batchedPlan(source: PlanSource, scaling: Scaling): Promise<Plan | undefined> {
  return unlessDominated(await densePlan(source, scaling), scaling);
}

async function densePlan(
  source: PlanSource,
  scaling: Scaling,
): Promise<Plan & { operator: { kind: "dense" } }> {
  const sums = await source.sums();
  const whole = withFactors(wholeOfSums(sums, scaling), source.factors);
  const { xtx, xty, x } = momentsFromSums(sums, { center: scaling.center.includes("x") ? "xy" : "y" });
  const total = x.mean.map((mean, k) => sums.weight * (mean - x.offset[k]));
  if (source.factors) applyFactors(source.factors.x, xtx, xty, total);
  const size = padded(sums.variables);
  return {
    ...whole,
    operator: { kind: "dense", gram: padTo(xtx, size, size) },
    cross: padTo(transpose(xty), sums.responses, size),
    total: padTo(asRow(total), 1, size).data,
    noise: padTo(asRow(whole.x.noise), 1, size).data,
  };
}

/** In place: the sums that X would have with its columns multiplied by `factors`. */
function applyFactors(factors: Float64Array, xtx: Matrix, xty: Matrix, total: Float64Array): void {
  const size = factors.length;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) xtx.data[i * size + j] *= factors[i] * factors[j];
    for (let m = 0; m < xty.columns; m++) xty.data[i * xty.columns + m] *= factors[i];
    total[i] *= factors[i];
  }
}

export async function rotatedPlan(source: PlanSource, scaling: Scaling): Promise<Plan | undefined> {
  const plan = await densePlan(source, scaling);
  return canRotate(plan) ? rotate(plan, plan.operator.gram, source.backend) : undefined;
}

export async function rowsPlan(
  { data, backend, factors }: PlanSource,
  scaling: Scaling,
): Promise<Plan | undefined> {
  const whole = withFactors(wholeOfRows(data, scaling), factors);
  const rows = takeRows(whole.x, data.x, everyRow(data), zeros(data.x.rows, padded(data.x.columns)));
  return unlessDominated(planOfRows(whole, rows, data, scaling, backend), scaling);
}

export async function rowSpacePlan(
  { data, backend, factors }: PlanSource,
  scaling: Scaling,
): Promise<Plan | undefined> {
  const whole = withFactors(wholeOfRows(data, scaling), factors);
  if (!canRotate(whole)) return undefined;
  const rows = rowSpaceCoordinates(takeRows(whole.x, data.x, everyRow(data)), backend);
  const reduced = planOfRows(whole, rows, data, scaling, backend);
  const { basis, ...plan } = rotate(reduced, gram(reduced.operator.rooted, { backend }), backend);
  return { ...plan, coordinates: multiply(rows, basis, { transposeB: true, backend }) };
}

/** Only YᵀX changes with the responses. The rows' coordinates are kept, so later shuffles do not rotate them again. */
export function replan(plan: Plan, data: DataSet, backend: Backend): Plan {
  const { basis, ...rest } = plan;
  let { coordinates } = plan;
  if (!coordinates) {
    coordinates = takeRows(plan.x, data.x, everyRow(data), sharedZeros(data.x.rows, plan.cross.columns));
    if (basis) coordinates.data.set(multiply(coordinates, basis, { transposeB: true, backend }).data);
  }
  const whole = withResponsesOf(plan, data);
  const weighted = weighed(takeRows(whole.y, data.y, everyRow(data)), data.weights);
  return {
    ...rest,
    ...whole,
    coordinates,
    cross: multiply(weighted, coordinates, { transposeA: true, backend }),
  };
}

const weighed = (matrix: Matrix, factors: Float64Array | null | undefined): Matrix =>
  factors ? scaleRows(matrix, factors) : matrix;

function everyRow({ x }: DataSet): Int32Array {
  return range(0, x.rows);
}

function planOfRows(
  whole: Whole,
  rows: Matrix,
  data: DataSet,
  scaling: Scaling,
  backend: Backend,
): Plan & { operator: { kind: "rows" } } {
  const roots = data.weights?.map(Math.sqrt);
  const rooted = weighed(rows, roots);
  const total = scaling.center.includes("x")
    ? new Float64Array(rows.columns)
    : multiply(asRow(data.weights ?? new Float64Array(rows.rows).fill(1)), rows, { backend }).data;
  return {
    ...whole,
    operator: { kind: "rows", rooted },
    cross: multiply(weighed(takeRows(whole.y, data.y, everyRow(data)), roots), rooted, {
      transposeA: true,
      backend,
    }),
    total,
    noise: padTo(asRow(whole.x.noise), 1, rows.columns).data,
  };
}

function rotate(plan: Plan, symmetric: Matrix, backend: Backend): Plan & { basis: Matrix } {
  const { basis, diagonal, beside } = reduce(symmetric);
  const turned = (rows: Matrix): Matrix => multiply(rows, basis, { transposeB: true, backend });
  // The reduction spreads the rounding of the largest eigenvalues over every direction.
  const largest = plan.x.noise.reduce((most, noise) => Math.max(most, noise), 0);
  const spread = plan.x.noise.reduce((sum, noise) => sum + noise, 0) / Math.sqrt(basis.rows);
  return {
    ...plan,
    basis,
    operator: { kind: "tridiagonal", diagonal, beside },
    cross: turned(plan.cross),
    total: turned(asRow(plan.total)).data,
    noise: new Float64Array(basis.rows).fill(Math.max(largest, spread)),
  };
}
