// The envelope problem in the eigenbasis of S = XᵀX, where S and S⁻¹ are diagonal and M = S − UᵀU.
import { DataError, type TrainingSize } from "@foldwise/core";
import { type Backend, gram, type Matrix, rowOf, rowRange } from "@foldwise/linalg";
import { range, scaleVector, symmetricEigen } from "@foldwise/linalg/toolkit";
import { gatherColumns, times } from "../algebra/dense.js";
import { crossProducts, type Training } from "../algebra/training-set.js";
import type { Limit } from "../method/recipe.js";

export interface Geometry {
  readonly backend: Backend;
  /** The p variables that are not constant. Bases are over these alone. */
  readonly varying: Int32Array;
  /** The eigenvectors of S, p × p, one a row. */
  readonly axes: Matrix;
  /** Its eigenvalues over the largest. */
  readonly spectrum: Float64Array;
  /** U, one row for each independent response, with UᵀU = C·S_y⁻¹·Cᵀ. */
  readonly explained: Matrix;
}

/** Each fit decomposes two p × p matrices. */
const MOST_VARIABLES = 1000;
/** A response direction with this small a share of the variance is a combination of the others. */
const DEPENDENT = 1e-12;

export const ALTERNATIVES = "Use spls, simpls or two-stage-spls with the simpls basis, or fewer variables.";

export function envelopeLimit(
  _settings: unknown,
  { samples, variables, responses, description }: TrainingSize,
): Limit {
  if (samples <= variables + responses) {
    throw new DataError(
      `an envelope needs more rows than variables and responses together (${variables} + ${responses}), ` +
        `and there are ${samples} in ${description}. ${ALTERNATIVES}`,
    );
  }
  if (variables > MOST_VARIABLES)
    throw new DataError(
      `an envelope is limited to ${MOST_VARIABLES} variables; there are ${variables}. ${ALTERNATIVES}`,
    );
  return { most: variables, rule: "the number of variables" };
}

/** Null if no variable or no response varies. */
export function envelopeGeometry(training: Training): Geometry | null {
  const { xSquares, ySquares, backend } = training;
  const varying = range(0, xSquares.length).filter((k) => xSquares[k] > 0);
  if (varying.length === 0 || !ySquares.some((squares) => squares > 0)) return null;
  const { values, vectors: axes } = symmetricEigen(crossProducts(training.restrict(varying)));
  const spectrum = values.map((value) => value / values[0]);
  const rank = spectrum.filter((share) => share > 16 * Number.EPSILON).length;
  if (rank < varying.length) {
    throw new DataError(
      `an envelope needs linearly independent variables, but these ${varying.length} have rank ${rank} to working ` +
        `precision. SNV, detrending, smoothing, derivatives and the 0/1 columns of a factor can cause this. ${ALTERNATIVES}`,
    );
  }
  const explained = times(gatherColumns(whitenedCross(training), varying), axes, backend, {
    transposeB: true,
  });
  scaleVector(explained.data, 1 / Math.sqrt(values[0]));

  // The squared canonical correlations; M is positive definite if all are below 1.
  const whitened = {
    ...explained,
    data: explained.data.map((value, i) => value / Math.sqrt(spectrum[i % spectrum.length])),
  };
  if (!(symmetricEigen(gram(whitened, { ofRows: true, backend })).values[0] < 1 - 1e-10)) {
    throw new DataError(
      `an envelope needs some noise, but X fits a response, or a combination of them, exactly. ${ALTERNATIVES}`,
    );
  }
  return { backend, varying, axes, spectrum, explained };
}

/** YᵀX for orthonormal combinations of the responses, so that constant and dependent ones do no harm. */
function whitenedCross({ cross, yty, ySquares, backend }: Training): Matrix {
  const size = ySquares.length;
  const factors = ySquares.map((squares) => (squares > 0 ? 1 / Math.sqrt(squares) : 0));
  const correlations = yty.data.map((value, i) => value * factors[i % size] * factors[Math.floor(i / size)]);
  const { values, vectors } = symmetricEigen({ ...yty, data: correlations });
  const mixes = rowRange(vectors, 0, values.filter((value) => value > DEPENDENT * values[0]).length);
  for (let i = 0; i < mixes.rows; i++) {
    const mix = rowOf(mixes, i);
    for (let m = 0; m < size; m++) mix[m] *= factors[m] / Math.sqrt(values[i]);
  }
  return times(mixes, cross, backend);
}
