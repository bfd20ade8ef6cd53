// The response curves as scores on their principal components.
import { type Backend, type CurvePart, DataError, type DataSet, type Matrix } from "@foldwise/core";
import { rowPlace } from "@foldwise/core/toolkit";
import { quadratureWeights } from "@foldwise/functional";
import { fpcaOfRows, type RowFpca } from "@foldwise/functional/toolkit";
import { rowOf, selectRows, zeros } from "@foldwise/linalg";
import { cholesky, range, solveFactored } from "@foldwise/linalg/toolkit";

export interface ResponseBasis {
  readonly mean: Float64Array;
  /** K × M. */
  readonly functions: Matrix;
}

/** Every curve's axis counts as of length 1, so that its unit plays no part. */
export function scoreResponses(
  data: DataSet,
  curves: readonly CurvePart[],
  options: { share: number; centre: boolean; backend: Backend },
): ResponseBasis & { scores: Matrix } {
  const { y, weights } = data;
  const quadrature = new Float64Array(y.columns);
  for (const { axis, start, size } of curves) {
    const span = Math.abs(axis[size - 1] - axis[0]);
    quadrature.set(size === 1 ? [1] : quadratureWeights(axis).map((weight) => weight / span), start);
  }
  const whole = range(0, y.rows).filter((row) => !rowOf(y, row).some(Number.isNaN));
  if (whole.length < 2)
    throw new DataError(`2 or more response curves without gaps are needed; there are ${whole.length}.`);
  const own = weights && Float64Array.from(whole, (row) => weights[row]);
  const fpca = fpcaOfRows(selectRows(y, whole), { ...options, quadrature, weights: own });
  if (fpca.values.length === 0) throw new DataError("the response curves are all the same.");
  const scores = zeros(y.rows, fpca.values.length);
  for (let row = 0, next = 0; row < y.rows; row++) {
    const found =
      whole[next] === row ? rowOf(fpca.scores, next++) : gappedScores(rowOf(y, row), fpca, quadrature);
    if (!found) throw new DataError(`y, ${rowPlace(data, row)}: the curve has too few readings.`);
    scores.data.set(found, row * scores.columns);
  }
  return { mean: fpca.mean, functions: fpca.functions, scores };
}

/** The scores' expectation given the readings, with the components left out taken as white noise. */
function gappedScores(curve: Float64Array, fpca: RowFpca, quadrature: Float64Array): Float64Array | null {
  if (curve.every(Number.isNaN)) return null;
  const { mean, functions, values, allValues } = fpca;
  const [size, points] = [values.length, curve.length];
  const noise = allValues.subarray(size).reduce((sum, value) => sum + value, 1e-8 * values[0]) / points;
  const [system, scores] = [zeros(size, size), new Float64Array(size)];
  for (let k = 0; k < size; k++) {
    system.data[k * size + k] = noise / values[k];
    for (let j = 0; j < points; j++) {
      if (Number.isNaN(curve[j])) continue;
      const weighted = quadrature[j] * functions.data[k * points + j];
      scores[k] += weighted * (curve[j] - mean[j]);
      for (let l = 0; l <= k; l++) system.data[k * size + l] += weighted * functions.data[l * points + j];
    }
  }
  const factor = cholesky(system);
  if (factor) solveFactored(factor, scores);
  return factor && scores;
}
