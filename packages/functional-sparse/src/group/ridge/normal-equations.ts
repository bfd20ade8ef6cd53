import { type Backend, DataError } from "@foldwise/core";
import { gram, type Matrix, multiply, transpose } from "@foldwise/linalg";
import { cholesky, createScratch, solveFactoredRows } from "@foldwise/linalg/toolkit";
import { scaleInPlace } from "../../design/blocks.js";
import type { Products } from "../../design/design.js";

/** Where the data leave a direction open, as a factor's levels always do, this picks the least norm. */
export const LEAST_RIDGE = 1e-11;

const [systems, scaledRows] = [createScratch(), createScratch()];

/** Overwrites each row r with (square + diag(extra))⁻¹r. */
function solveShifted(square: Matrix, extra: (i: number) => number, rows: Matrix, backend: Backend): Matrix {
  const system = systems(square.rows, square.rows);
  system.data.set(square.data);
  for (let i = 0; i < square.rows; i++) system.data[i * (square.rows + 1)] += extra(i);
  const factor = cholesky(system, backend);
  if (!factor)
    throw new DataError("the predictors do not settle the slopes. Raise the penalty or the roughness.");
  solveFactoredRows(factor, rows, backend);
  return rows;
}

/** (ZᵀZ + D)⁻¹ZᵀY for a positive diagonal D. Wide data go by D⁻¹Zᵀ(ZD⁻¹Zᵀ + I)⁻¹Y, which needs no P × P matrix. */
export function solveRidge({ gram: square, cross, rows, backend }: Products, diagonal: Float64Array): Matrix {
  if (square || !rows)
    return transpose(solveShifted(square as Matrix, (i) => diagonal[i], transpose(cross), backend));
  const roots = diagonal.map((value) => 1 / Math.sqrt(value));
  const scaled = scaledRows(rows.x.rows, rows.x.columns);
  scaled.data.set(rows.x.data);
  scaleInPlace(scaled, roots);
  const duals = solveShifted(gram(scaled, { ofRows: true, backend }), () => 1, transpose(rows.y), backend);
  return transpose(scaleInPlace(multiply(duals, scaled, { backend }), roots));
}
