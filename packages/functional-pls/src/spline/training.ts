// A training set on its grid, held as rows or as cross-products. A linear map of the curves needs only either.
import type { DataSet, Moments, Scaling } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { type Backend, type Matrix, multiply } from "@foldwise/linalg";
import { asRow, createScratch } from "@foldwise/linalg/toolkit";
import { momentsFromSums } from "@foldwise/moments";
import { sumRows } from "@foldwise/moments/toolkit";
import { fromMoments, fromRows, type PosedProblem } from "@foldwise/pls/toolkit";

export const CENTRED: Scaling = { center: "xy", scale: "none" };
const halfProducts = createScratch();

export interface Training {
  /** The means, Xᵀy and r ↦ XᵀX·r on the grid. */
  readonly grid: PosedProblem;
  /** The moments of the features x·mapᵀ, with y. */
  project(map: Matrix): Moments;
}

export function trainingOfRows(data: DataSet, backend: Backend): Training {
  const rows = trainingRows(data);
  const momentsOf = (x: Matrix): Moments => momentsFromSums(sumRows({ ...data, x }, rows, backend));
  if (rows.length > data.x.columns) return trainingOfMoments(momentsOf(data.x), backend);
  return {
    grid: fromRows(data, CENTRED, backend),
    project: (map) => momentsOf(multiply(data.x, map, { transposeB: true, backend })),
  };
}

export function trainingOfMoments(moments: Moments, backend: Backend): Training {
  function project(map: Matrix): Moments {
    const half = halfProducts(map.rows, map.columns);
    backend.gemm(map, moments.xtx, half);
    const xtx = multiply(half, map, { transposeB: true, backend });
    const mean = multiply(asRow(moments.x.mean), map, { transposeB: true, backend }).data;
    const perFreedom = moments.samples / ((moments.samples - 1) * moments.weight);
    const deviation = mean.map((_, k) => Math.sqrt(Math.max(0, xtx.data[k * (xtx.rows + 1)]) * perFreedom));
    const x = { mean, deviation, offset: mean, divisor: mean.map(() => 1) };
    return { ...moments, x, xtx, xty: multiply(map, moments.xty, { backend }) };
  }
  return { grid: fromMoments(moments), project };
}
