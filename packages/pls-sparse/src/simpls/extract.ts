// SIMPLS (de Jong, 1993), one component at a time. It needs XᵀX only as a product with a vector.
import { type Matrix, rowOf, rowRange, zeros } from "@foldwise/linalg";
import { addScaled, copyOf, dot, inner, orthonormalizeRow, scaleVector } from "@foldwise/linalg/toolkit";
import { columnNoise, covarianceLimit, nextWeight, STOP_MARGIN, WARN_MARGIN } from "@foldwise/pls/toolkit";
import type { Training } from "../algebra/training-set.js";

export interface Extraction {
  /** Bᵀ so far, M × K. It changes in place, as does `deflated`. */
  readonly slopes: Matrix;
  /** YᵀX less its projection on the loadings so far, divided by `unit`. */
  readonly deflated: Matrix;
  readonly unit: number;
  reached: number;
  /** The first component near the rounding level, or 0. */
  doubtful: number;
  /** The weight vectors so far, each of length 1. Their scores are orthogonal. */
  weights(): Matrix;
  /** Adds a component; false if the data are used up. */
  advance(): boolean;
}

export function startSimpls(training: Training, most: number): Extraction {
  const { cross, xSquares, ySquares, xLevels, precision, backend } = training;
  const { rows: responses, columns: variables } = cross;
  const [weights, loadings, loadingBasis] = [0, 1, 2].map(() => zeros(most, variables));
  const noise = xSquares.map((squares, k) => columnNoise(squares, xLevels[k], precision));
  // One unit for all of Y changes nothing but keeps the squares of YᵀX in range.
  const unit = Math.sqrt(ySquares.reduce((largest, squares) => Math.max(largest, squares), 0)) || 1;
  const residual = copyOf(cross);
  scaleVector(residual.data, 1 / unit);
  const deflated = copyOf(residual);
  const covarianceNoise = ySquares.map((squares) =>
    covarianceLimit(squares / unit ** 2, variables, precision),
  );

  function advance(): boolean {
    const { reached } = state;
    const weight = reached < most ? nextWeight(deflated, backend) : null;
    if (!weight) return false;
    // The scores are orthogonal already, but for rounding.
    for (let j = 0; j < reached; j++)
      addScaled(
        weight,
        0,
        -dot(loadings.data, j * variables, weight, 0, variables),
        weights.data,
        j * variables,
        variables,
      );
    scaleVector(weight, 1 / Math.sqrt(inner(weight, weight)));
    let rounding = 0;
    for (let k = 0; k < variables; k++) rounding += weight[k] * weight[k] * noise[k];
    const covariances = ySquares.map((_, m) => dot(residual.data, m * variables, weight, 0, variables));
    if (!covariances.some((value, m) => Math.abs(value) > Math.sqrt(rounding) * covarianceNoise[m]))
      return false;

    const loading = rowOf(loadings, reached).fill(0);
    const squares = training.applyGram(weight, loading);
    if (state.doubtful === 0 && !(squares > WARN_MARGIN * rounding)) state.doubtful = reached + 1;
    if (!(squares > STOP_MARGIN * rounding)) return false;

    scaleVector(loading, 1 / squares);
    weights.data.set(weight, reached * variables);
    loadingBasis.data.set(loading, reached * variables);
    orthonormalizeRow(loadingBasis, reached);
    for (let m = 0, at = 0; m < responses; m++, at += variables) {
      addScaled(state.slopes.data, at, (unit * covariances[m]) / squares, weight, 0, variables);
      addScaled(residual.data, at, -covariances[m], loading, 0, variables);
      // Projecting on all the loadings again keeps what rounding left of the early ones from outgrowing the rest.
      for (let from = reached * variables; from >= 0; from -= variables)
        addScaled(
          deflated.data,
          at,
          -dot(deflated.data, at, loadingBasis.data, from, variables),
          loadingBasis.data,
          from,
          variables,
        );
    }
    state.reached++;
    return true;
  }

  const state: Extraction = {
    slopes: zeros(responses, variables),
    deflated,
    unit,
    reached: 0,
    doubtful: 0,
    weights: () => rowRange(weights, 0, state.reached),
    advance,
  };
  return state;
}

/** The first `count` weight vectors, or as many as the data give. */
export function simplsWeights(training: Training, count: number): Matrix {
  const extraction = startSimpls(training, count);
  while (extraction.advance());
  return extraction.weights();
}
