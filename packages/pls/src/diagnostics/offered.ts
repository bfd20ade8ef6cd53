// What a PLS fit offers through the contract, worked out from its factors.
import type { LatentSpace, Scaling, VariableImportance } from "@foldwise/core";
import type { Matrix } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";
import type { Standardisation } from "../factor-model.js";
import type { Factors } from "../ikpls.js";

/** What the diagnostics need to know of the standardised training data. */
export interface TrainingSummary {
  /** Rows of positive weight, and Σwᵢ. */
  readonly samples: number;
  readonly weight: number;
  /** The samples that those rows are scans of, if they are fewer. */
  readonly distinctSamples?: number;
  /** The diagonals of XᵀX and YᵀY. */
  readonly xSquares: Float64Array;
  readonly ySquares: Float64Array;
  /** Of the X residual, for each count from 0 to A: see `LatentSpace`. */
  concentration(): Float64Array;
}

interface Trained extends Factors {
  readonly training: TrainingSummary;
  readonly x: Standardisation;
}

export function latentSpaceOf(parts: Trained, { center, scale }: Scaling): LatentSpace {
  const { x, rotations, loadings, yLoadings, scoreSquares, training } = parts;
  const { samples: rows, distinctSamples: samples = rows, weight, ySquares, concentration } = training;
  // X was scaled by the deviation of the rows; distances are in units of that of the samples.
  const rescale = scale.includes("x") && samples > 1 ? (1 - 1 / samples) / (1 - 1 / rows) : 1;
  const yShares = yLoadings.data.map((loading, at) => {
    const whole = ySquares[at % ySquares.length];
    return whole > 0 ? (scoreSquares[Math.floor(at / ySquares.length)] * loading ** 2) / whole : 0;
  });
  return {
    offset: x.offset,
    scale: x.divisor.map((divisor) => Math.sqrt(rescale) / divisor),
    centred: center.includes("x"),
    rotations,
    loadings,
    scoreSquares: scoreSquares.map((squares) => rescale * squares),
    totalSquares: rescale * training.xSquares.reduce((sum, squares) => sum + squares, 0),
    samples,
    weight,
    concentration,
    yShares: { ...yLoadings, data: yShares },
  };
}

export function importanceOf(parts: Trained, components: number, response?: number): VariableImportance {
  const used = Math.min(components, parts.scoreSquares.length);
  const vip = vipOf(parts, used, response);
  return response === undefined ? { vip } : { vip, selectivityRatio: selectivityOf(parts, used, response) };
}

/** tᵀt·‖loading‖²: the sum of squares that component `a` explains of X or of Y. */
export function squaresAlong({ scoreSquares }: Factors, { data, columns }: Matrix, a: number): number {
  return scoreSquares[a] * dot(data, a * columns, data, a * columns, columns);
}

function vipOf(factors: Factors, used: number, response?: number): Float64Array {
  const { yLoadings, scoreSquares } = factors;
  const { columns: variables, data: weights } = factors.weights;
  const sums = new Float64Array(variables);
  let total = 0;
  for (let a = 0; a < used; a++) {
    const explained =
      response === undefined
        ? squaresAlong(factors, yLoadings, a)
        : scoreSquares[a] * yLoadings.data[a * yLoadings.columns + response] ** 2;
    for (let k = 0; k < variables; k++) sums[k] += explained * weights[a * variables + k] ** 2;
    total += explained;
  }
  return total > 0 ? sums.map((sum) => Math.sqrt(variables * (sum / total))) : sums;
}

export function selectivityOf(parts: Trained, used: number, response: number): Float64Array {
  const { loadings, yLoadings, scoreSquares, training } = parts;
  const variables = loadings.columns;
  // With ŷ = Tq and orthogonal scores, Xᵀŷ = Σ tᵀt·q·p and ŷᵀŷ = Σ tᵀt·q².
  const covariance = new Float64Array(variables);
  let squares = 0;
  for (let a = 0; a < used; a++) {
    const q = yLoadings.data[a * yLoadings.columns + response];
    addScaled(covariance, 0, scoreSquares[a] * q, loadings.data, a * variables, variables);
    squares += scoreSquares[a] * q * q;
  }
  return training.xSquares.map((total, k) => {
    if (!(squares > 0 && total > 0)) return 0;
    const share = Math.min(1, (covariance[k] / Math.sqrt(squares)) ** 2 / total);
    return share / Math.max(1 - share, Number.EPSILON);
  });
}
