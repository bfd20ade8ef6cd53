import type { FitContext, Fitted, Scaling, Warning } from "@foldwise/core";
import { type Matrix, type MatrixInput, transpose } from "@foldwise/linalg";
import { importanceOf, latentSpaceOf, type TrainingSummary } from "./diagnostics/offered.js";
import { factorModel, type Standardisation } from "./factor-model.js";
import type { Factors } from "./ikpls.js";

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

/** The key under which a fit keeps its parts for the diagnostics, out of the public interface. */
export const PARTS: unique symbol = Symbol("parts");

export interface PlsParts extends Factors {
  readonly training: TrainingSummary;
  readonly x: Standardisation;
  readonly y: Standardisation;
  readonly yMean: Float64Array;
  readonly warnings: readonly Warning[];
}

export function createFitted(parts: PlsParts, scaling: Scaling, context: FitContext): PlsFitted {
  const { x, y, yMean, warnings, training } = parts;
  const reached = parts.rotations.rows;
  const model = factorModel(parts, context);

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
    ...model,
    latentSpace: () => latentSpaceOf(parts, scaling),
    variableImportance: (components, response) => importanceOf(parts, components, response),
    suitsJackknife: true,
    save: (components) => ({
      intercept: model.intercept(components),
      coefficients: transpose(model.coefficients(components)),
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
