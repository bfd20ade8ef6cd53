// The maximum-likelihood envelope of each dimension.
import { gram, type Matrix, rowOf, rowRange, selectRows, zeros } from "@foldwise/linalg";
import { fixSigns, inner, range, scaleVector, symmetricEigen } from "@foldwise/linalg/toolkit";
import { gatherColumns, orthonormalised, times } from "../algebra/dense.js";
import type { Training } from "../algebra/training-set.js";
import { simplsWeights } from "../simpls/extract.js";
import type { Convergence } from "../types.js";
import type { Geometry } from "./geometry.js";
import { minimise } from "./lbfgs.js";
import { envelopeObjective, residualOperator } from "./objective.js";

export interface Envelope extends Convergence {
  /** Orthonormal rows over the varying variables, in falling order of their variance given Y. */
  readonly basis: Matrix;
  readonly objective: number;
}

/** The preconditioner holds near the basis it was made for, so both are renewed this often. */
const ROUND = 40;

/** The envelopes of 1 to `count` dimensions, or as many as there are varying variables. */
export function estimateEnvelopes(
  training: Training,
  geometry: Geometry,
  { count, rough, maxIterations }: { count: number; rough: boolean; maxIterations: number },
): Envelope[] {
  const { axes, backend } = geometry;
  const most = Math.min(count, axes.rows);
  const starts = startingBases(training, geometry, most);
  const tolerance = rough ? 1e-4 : 1e-9;
  return Array.from({ length: most }, (_, index) => {
    const objective = envelopeObjective(geometry, index + 1);
    const candidates = starts
      .filter(({ rows }) => rows > index)
      .map((start) => rowRange(start, 0, index + 1));
    const values = candidates.map((start) => objective(start));
    let basis = canonical(geometry, candidates[values.indexOf(Math.min(...values))]);
    let [converged, iterations] = [false, 0];
    while (!converged && iterations < maxIterations) {
      const round = minimise(objective, basis, {
        preconditioner: preconditionerAt(geometry, basis),
        tolerance,
        maxIterations: Math.min(ROUND, maxIterations - iterations),
      });
      basis = canonical(geometry, basis);
      converged = round.converged;
      iterations += round.iterations;
      if (round.iterations === 0) break;
    }
    return {
      basis: fixSigns(times(basis, axes, backend)),
      objective: objective(basis),
      converged,
      iterations,
    };
  });
}

/**
 * J has local minima, so there are five starts, each a basis whose first rows serve the lower counts: the SIMPLS
 * weights, and the eigenvectors v of S and of M in order of vᵀ(S − M)v, with and without division by the eigenvalue.
 */
function startingBases(training: Training, geometry: Geometry, count: number): Matrix[] {
  const { axes, spectrum, explained, varying, backend } = geometry;
  const size = spectrum.length;
  const [identity, residual] = [zeros(size, size), gram(explained, { backend })];
  scaleVector(residual.data, -1);
  for (let j = 0; j < size; j++) {
    identity.data[j * (size + 1)] = 1;
    residual.data[j * (size + 1)] += spectrum[j];
  }
  const ranked = [{ values: spectrum, vectors: identity }, symmetricEigen(residual)].flatMap(
    ({ values, vectors }) => {
      const overlaps = times(vectors, explained, backend, { transposeB: true });
      const gains = values.map((_, j) => inner(rowOf(overlaps, j), rowOf(overlaps, j)));
      return [gains, gains.map((gain, j) => gain / Math.max(values[j], Number.EPSILON))].map((scores) =>
        selectRows(
          vectors,
          range(0, size)
            .sort((a, b) => scores[b] - scores[a])
            .subarray(0, count),
        ),
      );
    },
  );
  const weights = gatherColumns(simplsWeights(training, count), varying);
  return [orthonormalised(times(weights, axes, backend, { transposeB: true })), ...ranked];
}

/** The orthonormal basis of the same span that makes GMGᵀ diagonal. */
function canonical(geometry: Geometry, basis: Matrix): Matrix {
  const { backend } = geometry;
  const [orthonormal, image] = [orthonormalised(basis), zeros(basis.rows, basis.columns)];
  residualOperator(geometry, basis.rows)(orthonormal, image);
  return times(
    symmetricEigen(times(image, orthonormal, backend, { transposeB: true })).vectors,
    orthonormal,
    backend,
  );
}

/**
 * Turning row g towards eigenvector j of S has a curvature near 2·(sⱼ/gMgᵀ + 1/(sⱼ·gS⁻¹gᵀ)) − 4. For spectra that
 * spans twelve orders of magnitude, which no unscaled descent would cross.
 */
function preconditionerAt(geometry: Geometry, basis: Matrix): Float64Array {
  const { spectrum } = geometry;
  const result = zeros(basis.rows, basis.columns);
  residualOperator(geometry, basis.rows)(basis, result);
  for (let l = 0; l < basis.rows; l++) {
    const [row, out] = [rowOf(basis, l), rowOf(result, l)];
    const residual = Math.abs(inner(row, out));
    const precision = row.reduce((sum, value, j) => sum + (value * value) / spectrum[j], 0);
    for (let j = 0; j < spectrum.length; j++) {
      const curvature = 2 * (spectrum[j] / residual + 1 / (spectrum[j] * precision));
      out[j] = 1 / Math.max(curvature - 4, 0.05 * curvature);
    }
  }
  return result.data;
}
