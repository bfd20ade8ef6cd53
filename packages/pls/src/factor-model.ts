// Scores, coefficients and predictions from the factors of a fit.
import { DataError, type FitContext, type Fitted } from "@foldwise/core";
import { checkWithin, toSpectra } from "@foldwise/core/toolkit";
import { type Matrix, type MatrixInput, multiply, rowRange, transpose, zeros } from "@foldwise/linalg";
import { addScaled, centreRows, createScratch, range, scaleColumns } from "@foldwise/linalg/toolkit";
import type { Factors } from "./ikpls.js";

/** Standardised values are (value − offset) / divisor. */
export interface Standardisation {
  readonly offset: Float64Array;
  readonly divisor: Float64Array;
}

/** The factors refer to the standardised data. */
export interface StandardisedFactors extends Pick<Factors, "rotations" | "yLoadings"> {
  readonly x: Standardisation;
  readonly y: Standardisation;
  readonly yMean: Float64Array;
}

export interface FactorModel extends Required<Pick<Fitted, "predict" | "predictPath" | "pathCoefficients">> {
  scores(x: MatrixInput): Matrix;
  coefficients(components: number): Matrix;
  intercept(components: number): Float64Array;
}

const PANEL_ROWS = 256;
const [panels, pathScores] = [createScratch(), createScratch()];

export function factorModel(parts: StandardisedFactors, { maxComponents, backend }: FitContext): FactorModel {
  const { x, y, yMean } = parts;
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
    checkWithin("components", components, 0, maxComponents);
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

  return {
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
  };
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
