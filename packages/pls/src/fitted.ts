import { DataError, type FitContext, type Fitted, SettingError, type Warning } from "@foldwise/core";
import { toSpectra } from "@foldwise/core/toolkit";
import { type Matrix, type MatrixInput, multiply, rowRange, transpose, zeros } from "@foldwise/linalg";
import { addScaled, centreRows, createScratch, range } from "@foldwise/linalg/toolkit";
import type { Factors } from "./ikpls.js";

/** Standardised values are (value − offset) / divisor. */
export interface Standardisation {
  readonly offset: Float64Array;
  readonly divisor: Float64Array;
}

/**
 * A PLS fit on K preprocessed variables and M responses. The factors have one column for each of the A components
 * reached, and refer to the standardised data: T = X·R, X ≈ T·Pᵀ, Y ≈ T·Qᵀ. Each weight vector has length 1 and
 * its largest entry is positive.
 */
export interface PlsFitted extends Fitted {
  /** A: fewer than asked for if the data were used up. Higher counts then repeat the last model. */
  readonly reached: number;
  readonly x: Standardisation;
  readonly y: Standardisation;
  /** W, K × A. */
  readonly weights: Matrix;
  /** P, K × A. */
  readonly loadings: Matrix;
  /** R = W(PᵀW)⁻¹, K × A. */
  readonly rotations: Matrix;
  /** Q, M × A. */
  readonly yLoadings: Matrix;
  /** T, N × A, of spectra that have been through the steps: `model.transform(spectra).x`. */
  scores(x: MatrixInput): Matrix;
  /** B, K × M, in original units: y = x·B + intercept. */
  coefficients(components: number): Matrix;
  intercept(components: number): Float64Array;
}

/** What the diagnostics need to know of the standardised training data. */
export interface TrainingSummary {
  /** Rows of positive weight, and Σwᵢ. */
  readonly samples: number;
  readonly weight: number;
  /** The diagonals of XᵀX and YᵀY. */
  readonly xSquares: Float64Array;
  readonly ySquares: Float64Array;
  /** Of the X residual, for each count from 0 to A: see diagnostics/concentration.ts. */
  concentration(): Float64Array;
}

/** The key under which a fit keeps its parts for the diagnostics, out of the public interface. */
export const PARTS: unique symbol = Symbol("parts");

export interface PlsParts extends Factors {
  readonly training: TrainingSummary;
  readonly x: Standardisation;
  readonly y: Standardisation;
  readonly yMean: Float64Array;
  readonly warnings: readonly Warning[];
}

const PANEL_ROWS = 256;
const [panels, pathScores] = [createScratch(), createScratch()];

export function createFitted(parts: PlsParts, { maxComponents, backend }: FitContext): PlsFitted {
  const { x, y, yMean, warnings, training } = parts;
  const [variables, responses, reached] = [x.offset.length, y.offset.length, parts.rotations.rows];
  // The factors in original units: scores = (x − offset)·toScoresᵀ, and y = offset + scores·toResponses.
  const toScores = scaleColumns(
    parts.rotations,
    x.divisor.map((divisor) => 1 / divisor),
  );
  const toResponses = scaleColumns(parts.yLoadings, y.divisor);

  /** (x − offset)·rightᵀ. Centring first keeps the digits that x·B + intercept loses under a large offset. */
  function centredProduct(spectra: Matrix, right: Matrix, allocate: typeof zeros = zeros): Matrix {
    if (spectra.columns !== variables) {
      throw new DataError(
        `x has ${spectra.columns} columns but the preprocessed training spectra had ${variables}.`,
      );
    }
    const product = allocate(spectra.rows, right.rows);
    for (let start = 0; start < spectra.rows; start += PANEL_ROWS) {
      const end = Math.min(start + PANEL_ROWS, spectra.rows);
      const panel = panels(end - start, variables);
      centreRows([spectra], range(start, end), { shift: x.offset, target: panel });
      backend.gemm(panel, right, rowRange(product, start, end), {
        transposeB: true,
      });
    }
    return product;
  }

  function coefficients(components: number): Matrix {
    if (!(Number.isInteger(components) && components >= 0 && components <= maxComponents)) {
      throw new SettingError(
        `components must be a whole number from 0 to ${maxComponents}; received ${components}.`,
      );
    }
    const used = Math.min(components, reached);
    return multiply(rowRange(toScores, 0, used), rowRange(toResponses, 0, used), {
      transposeA: true,
      backend,
    });
  }

  function intercept(components: number): Float64Array {
    const atOffset = multiply([x.offset], coefficients(components), { backend }).data;
    return components === 0 ? yMean.slice() : y.offset.map((offset, m) => offset - atOffset[m]);
  }

  // Folds never look at the factors, so these are transposed when first asked for.
  const transposed: Partial<Record<keyof Factors, Matrix>> = {};
  const factor = (name: Exclude<keyof Factors, "scoreSquares">): Matrix => {
    transposed[name] ??= transpose(parts[name]);
    return transposed[name];
  };
  return Object.freeze<PlsFitted & { [PARTS]: PlsParts }>({
    [PARTS]: parts,
    reached,
    x,
    y,
    get weights() {
      return factor("weights");
    },
    get loadings() {
      return factor("loadings");
    },
    get rotations() {
      return factor("rotations");
    },
    get yLoadings() {
      return factor("yLoadings");
    },
    warnings,
    coefficients,
    intercept,
    scores: (spectra) => centredProduct(toSpectra(spectra).x, toScores),
    predict(spectra, components) {
      const predictions = centredProduct(spectra, transpose(coefficients(components)));
      const offset = components === 0 ? yMean : y.offset;
      for (let i = 0; i < predictions.data.length; i++) predictions.data[i] += offset[i % responses];
      return predictions;
    },
    predictPath: (spectra, path) =>
      accumulatePath(centredProduct(spectra, toScores, pathScores), toResponses, y.offset, path),
    pathCoefficients() {
      const slopes = zeros(maxComponents * responses, variables);
      const { data } = slopes;
      for (let entry = 0; entry < slopes.rows; entry++) {
        const [a, start] = [Math.floor(entry / responses), entry * variables];
        if (a > 0) data.copyWithin(start, start - responses * variables, start - (responses - 1) * variables);
        if (a < reached)
          addScaled(data, start, toResponses.data[entry], toScores.data, a * variables, variables);
      }
      return slopes;
    },
    save: (components) => ({
      intercept: intercept(components),
      coefficients: transpose(coefficients(components)),
      reached,
      x: { offset: x.offset, divisor: x.divisor },
      y: { offset: y.offset, divisor: y.divisor },
      yMean,
      scoreSquares: parts.scoreSquares,
      yLoadings: parts.yLoadings,
      weights: parts.weights,
      loadings: parts.loadings,
      rotations: parts.rotations,
      training: { ...training, concentration: training.concentration() },
    }),
  });
}

function scaleColumns(matrix: Matrix, factors: Float64Array): Matrix {
  const scaled = zeros(matrix.rows, matrix.columns);
  for (let start = 0; start < scaled.data.length; start += factors.length) {
    for (let k = 0; k < factors.length; k++) scaled.data[start + k] = matrix.data[start + k] * factors[k];
  }
  return scaled;
}

/** Each count's prediction is the last one's plus one score times its y-loading. */
function accumulatePath(scores: Matrix, toResponses: Matrix, offset: Float64Array, path: Matrix): void {
  const responses = offset.length;
  const [target, factors, reached] = [path.data, toResponses.data, scores.columns];
  for (let row = 0; row < scores.rows; row++) {
    for (let m = 0; m < responses; m++) {
      let prediction = offset[m];
      for (let a = 0, at = m; at < path.columns; a++, at += responses) {
        if (a < reached) prediction += scores.data[row * reached + a] * factors[at];
        target[row * path.columns + at] = prediction;
      }
    }
  }
}
