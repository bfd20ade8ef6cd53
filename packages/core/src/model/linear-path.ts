// What every estimator with linear models needs: to predict, to give its coefficients, and to be saved.
import { type Backend, type Matrix, rowRange, transpose, zeros } from "@foldwise/linalg";
import { centreRows, createScratch, dot, range } from "@foldwise/linalg/toolkit";
import type { Chart } from "../contracts/description.js";
import type { Fitted, RestoreContext } from "../contracts/estimator.js";
import type { State, StateReader } from "../contracts/state.js";
import { checkWithin } from "../errors.js";

/** Model a predicts yOffset + (x − xOffset)·Bₐ, in original units. */
export interface LinearPath {
  readonly xOffset: Float64Array;
  readonly yOffset: Float64Array;
  /** (A·M) × K: row (a − 1)·M + m is column m of Bₐ. */
  readonly slopes: Matrix;
}

export interface LinearFitted extends Fitted {
  /** B, K × M, in original units: y = x·B + intercept. */
  coefficients(components: number): Matrix;
  intercept(components: number): Float64Array;
}

const PANEL_ROWS = 256;
const panels = createScratch();

/** Spread it into a fit of your own; `save` then becomes `{ ...linear.save(), more }`. */
export function linearFitted(
  path: LinearPath,
  backend: Backend,
): LinearFitted & Required<Pick<Fitted, "predictPath" | "pathCoefficients">> & { save(): State } {
  const { xOffset, yOffset, slopes } = path;
  const [variables, responses] = [xOffset.length, yOffset.length];

  function slopesOf(components: number): Matrix {
    checkWithin("components", components, 1, slopes.rows / responses);
    return rowRange(slopes, (components - 1) * responses, components * responses);
  }

  /** Centring first keeps the digits that x·B + intercept loses under a large offset. */
  function predictInto(x: Matrix, rows: Matrix, out: Matrix): Matrix {
    for (let start = 0; start < x.rows; start += PANEL_ROWS) {
      const end = Math.min(start + PANEL_ROWS, x.rows);
      const target = panels(end - start, variables);
      centreRows([x], range(start, end), { shift: xOffset, target });
      backend.gemm(target, rows, rowRange(out, start, end), { transposeB: true });
    }
    for (let start = 0; start < out.data.length; start += responses) {
      for (let m = 0; m < responses; m++) out.data[start + m] += yOffset[m];
    }
    return out;
  }

  return {
    predict: (x, components) => predictInto(x, slopesOf(components), zeros(x.rows, responses)),
    predictPath: (x, out) => void predictInto(x, slopes, out),
    pathCoefficients: () => slopes,
    coefficients: (components) => transpose(slopesOf(components)),
    intercept: (components) =>
      yOffset.map(
        (offset, m) => offset - dot(slopesOf(components).data, m * variables, xOffset, 0, variables),
      ),
    save: () => ({ xOffset, yOffset, slopes }),
  };
}

export function readLinearPath(
  saved: StateReader,
  { variables, responses, maxComponents }: RestoreContext,
): LinearPath {
  return {
    xOffset: saved.vector("xOffset", variables),
    yOffset: saved.vector("yOffset", responses),
    slopes: saved.matrix("slopes", maxComponents * responses, variables),
  };
}

/** For `describe`: one chart of coefficients for each response. */
export function coefficientCharts(
  fitted: LinearFitted,
  components: number,
  responses: readonly string[],
): Chart[] {
  const { columns, data } = transpose(fitted.coefficients(components));
  return responses.map((name, m) => ({
    title: `Coefficients: ${name}`,
    yLabel: "Coefficient",
    series: [{ name, values: data.subarray(m * columns, (m + 1) * columns) }],
  }));
}
