// A PLS1 fit depends on its data only through the centred kernel's eigenvalues and y's coordinates along them.
import type { DataSet, Moments, Scaling } from "@foldwise/core";
import { type Backend, gram, type Matrix } from "@foldwise/linalg";
import { dot, eigenCoordinates, range } from "@foldwise/linalg/toolkit";
import { columnMoments, spreadOfRows } from "@foldwise/moments/toolkit";
import { trainingWeights } from "../dual/batch.js";
import { centreKernel } from "../dual/centre-kernel.js";
import { learnInputs, mapRows } from "../kernels/inputs.js";
import { linearKernel } from "../kernels/kernel.js";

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

/** A kernel of the user's may have negative eigenvalues that matter; those of XᵀX are noise. */
function significant(symmetric: Matrix, vector: Float64Array, signed: boolean): Omit<Spectrum, "total"> {
  const { values, coordinates } = eigenCoordinates(symmetric, vector);
  const floor = NOISE * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const kept = range(0, values.length)
    .filter((j) => (signed ? Math.abs(values[j]) : values[j]) > floor)
    .sort((a, b) => values[b] - values[a]);
  return {
    values: Float64Array.from(kept, (j) => values[j]),
    coordinates: Float64Array.from(kept, (j) => coordinates[j]),
  };
}

/** `y` is n × 1. The kernel need not be centred. */
export function kernelSpectrum(kernel: Matrix, y: Matrix, given: Float64Array | null = null): Spectrum {
  const { rows, weights } = trainingWeights(y, given);
  const { mean, deviation } = columnMoments(spreadOfRows(y, rows, weights), { center: true, scale: false });
  const rooted = y.data.map((value, i) => (deviation[0] > 0 ? Math.sqrt(weights[i]) * (value - mean[0]) : 0));
  return {
    ...significant(centreKernel(kernel, weights), rooted, true),
    total: dot(rooted, 0, rooted, 0, y.rows),
  };
}

/** For K = XXᵀ: with XᵀX = VΛVᵀ, z = Λ^(−½)·Vᵀ·Xᵀy. In the units of y, even if the moments scale it. */
export function momentsSpectrum({ xtx, xty, yty, y, samples, weight }: Moments): Spectrum {
  const { values, coordinates: along } = significant(xtx, xty.data, false);
  const unit = y.divisor[0] * Math.sqrt(samples / weight);
  const coordinates = values.map((value, j) => (unit * along[j]) / Math.sqrt(value));
  return { values, coordinates, total: unit ** 2 * yty.data[0] };
}

/** For K = XXᵀ where that is smaller than XᵀX. */
export function rowsSpectrum(data: DataSet, { scale }: Scaling, backend: Backend): Spectrum {
  const points = mapRows(learnInputs(data, linearKernel, scale.includes("x")), data.x);
  return kernelSpectrum(gram(points, { ofRows: true, backend }), data.y, data.weights);
}
