// A PLS1 fit depends on its data only through the centred kernel's eigenvalues and y's coordinates along them.
import type { Moments } from "@foldwise/core";
import { type Matrix, rowRange } from "@foldwise/linalg";
import { dot, symmetricEigen } from "@foldwise/linalg/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import { trainingWeights } from "../dual/batch.js";
import { centreKernel } from "../dual/centre-kernel.js";

/** With K = U·diag(λ)·Uᵀ, less the eigenvalues that are rounding noise. Weights are scaled to mean 1. */
export interface Spectrum {
  /** λ. */
  readonly values: Float64Array;
  /** z = Uᵀy. */
  readonly coordinates: Float64Array;
  /** yᵀy, about the mean. */
  readonly total: number;
}

const NOISE = 16 * Number.EPSILON;

function significant(symmetric: Matrix): { values: Float64Array; vectors: Matrix } {
  const { values, vectors } = symmetricEigen(symmetric);
  const count = values.filter((value) => value > NOISE * values[0]).length;
  return { values: values.subarray(0, count), vectors: rowRange(vectors, 0, count) };
}

/** `y` is n × 1, and the kernel positive semi-definite. `vectors` is Uᵀ. */
export function kernelSpectrum(
  kernel: Matrix,
  y: Matrix,
  given: Float64Array | null = null,
): Spectrum & { readonly vectors: Matrix } {
  const { rows, weights } = trainingWeights(y, given);
  const { mean, deviation } = columnMoments(spreadOfRows(y, rows, weights), { center: true, scale: false });
  const rooted = y.data.map((value, i) => (deviation[0] > 0 ? Math.sqrt(weights[i]) * (value - mean[0]) : 0));
  const { values, vectors } = significant(centreKernel(kernel, weights));
  const coordinates = values.map((_, j) => dot(vectors.data, j * y.rows, rooted, 0, y.rows));
  return { values, vectors, coordinates, total: dot(rooted, 0, rooted, 0, y.rows) };
}

/** For K = XXᵀ: with XᵀX = VΛVᵀ, z = Λ^(−½)·Vᵀ·Xᵀy. In the units of y, even if the moments scale it. */
export function momentsSpectrum({ xtx, xty, yty, y, samples, weight }: Moments): Spectrum {
  const { values, vectors } = significant(xtx);
  const unit = y.divisor[0] * Math.sqrt(samples / weight);
  const coordinates = values.map(
    (value, j) => (unit * dot(vectors.data, j * xtx.rows, xty.data, 0, xtx.rows)) / Math.sqrt(value),
  );
  return { values, coordinates, total: unit ** 2 * yty.data[0] };
}
