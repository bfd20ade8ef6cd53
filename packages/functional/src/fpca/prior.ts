// Best linear unbiased prediction of a curve from the values that were measured of it.
import { DataError, type Matrix, type State, type StateReader } from "@foldwise/core";
import { gram, selectRows, transpose } from "@foldwise/linalg";
import { addScaled, cholesky, dot, range, solveFactored } from "@foldwise/linalg/toolkit";
import type { Curve } from "../curves/curve.js";
import { curveState, readCurve } from "../curves/curve-state.js";
import { type Expansion, expansionState, readExpansion, valuesAt } from "./expansion.js";

/** A measured value is centre(t) + Σ scoreₖ·φₖ(t) + white noise. */
export interface Prior extends Expansion {
  readonly centre: Curve;
  readonly noiseVariance: number;
}

/** A prior at the points of one axis. */
export interface Predictor {
  /** (ΨᵀΨ + σ²·diag(1/ν))⁻¹Ψᵀ(y − centre), over the values of the row that are not NaN. */
  scores(row: Float64Array): Float64Array;
  /** The curve of these scores at one point of the axis. */
  valueAt(scores: Float64Array, point: number): number;
}

/** Without noise, a few values would not settle all the scores. A share of each function's squares. */
const LEAST_RIDGE = 1e-12;

export const NO_VALUES = "the curve has no values, only gaps.";

export function predictorOn(prior: Prior, axis: Float64Array): Predictor {
  const { variances, noiseVariance } = prior;
  const count = variances.length;
  const centre = prior.centre.evaluate(axis);
  const values = transpose(valuesAt(prior, axis));
  const whole = gram(values);
  const points = range(0, axis.length);
  let complete: Matrix | undefined;

  function factorise(products: Matrix): Matrix {
    const data = products.data.slice();
    for (let k = 0, at = 0; k < count; k++, at += count + 1)
      data[at] += Math.max(noiseVariance / variances[k], LEAST_RIDGE * whole.data[at]);
    const factor = cholesky({ ...products, data });
    if (!factor) throw new DataError("the curve has too few values to settle its scores.");
    return factor;
  }

  /** ΨᵀΨ over the measured points: from them, or by taking off the gaps if those are fewer. */
  function factorFor(row: Float64Array, measured: number): Matrix {
    if (measured === axis.length) {
      complete ??= factorise(whole);
      return complete;
    }
    const fewGaps = 2 * measured > axis.length;
    const part = gram(
      selectRows(
        values,
        points.filter((j) => Number.isNaN(row[j]) === fewGaps),
      ),
    );
    return factorise(
      fewGaps ? { ...part, data: part.data.map((value, at) => whole.data[at] - value) } : part,
    );
  }

  return {
    scores(row) {
      const scores = new Float64Array(count);
      let measured = 0;
      for (let j = 0; j < row.length; j++) {
        if (Number.isNaN(row[j])) continue;
        addScaled(scores, 0, row[j] - centre[j], values.data, j * count, count);
        measured++;
      }
      if (measured === 0) throw new DataError(NO_VALUES);
      solveFactored(factorFor(row, measured), scores);
      return scores;
    },
    valueAt: (scores, point) => centre[point] + dot(scores, 0, values.data, point * count, count),
  };
}

/** Copies the row to `out` with its gaps predicted. The prior is evaluated only once a row needs it. */
export function gapFiller(prior: Prior, axis: Float64Array): (row: Float64Array, out: Float64Array) => void {
  let predictor: Predictor | undefined;
  return (row, out) => {
    out.set(row);
    let scores: Float64Array | undefined;
    for (let j = 0; j < row.length; j++) {
      if (!Number.isNaN(row[j])) continue;
      predictor ??= predictorOn(prior, axis);
      scores ??= predictor.scores(row);
      out[j] = predictor.valueAt(scores, j);
    }
  };
}

/** Writes to `out` the curve at the points of `target`, as predicted from a row on `axis`. */
export function resampler(
  prior: Prior,
  axis: Float64Array,
  target: Float64Array,
): (row: Float64Array, out: Float64Array) => void {
  const [from, to] = [predictorOn(prior, axis), predictorOn(prior, target)];
  return (row, out) => {
    const scores = from.scores(row);
    for (let j = 0; j < out.length; j++) out[j] = to.valueAt(scores, j);
  };
}

export function priorState(prior: Prior): State {
  return { ...expansionState(prior), centre: curveState(prior.centre), noiseVariance: prior.noiseVariance };
}

export function readPrior(state: StateReader): Prior {
  return {
    ...readExpansion(state),
    centre: readCurve(state.object("centre")),
    noiseVariance: state.number("noiseVariance"),
  };
}
