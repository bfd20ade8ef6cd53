import type { Matrix, MatrixInput, Model, SpectraInput } from "@foldwise/core";
import { matchLayout, toSpectra } from "@foldwise/core/toolkit";
import { rowOf, zeros } from "@foldwise/linalg";
import { createScratch, range } from "@foldwise/linalg/toolkit";
import { spreadOfRows } from "@foldwise/moments/toolkit";

const POINTS = 11;
const PANEL_VARIABLES = 32;
const panels = createScratch();

/** K × M: the range of the predictions as each variable runs over its range in x, with the others at their means. */
export function sweep(
  predict: (x: Matrix) => Matrix,
  x: Matrix,
  weights: Float64Array | null,
  responses: number,
): Matrix {
  const { shift, remainder } = spreadOfRows(x, range(0, x.rows), weights);
  const mean = shift.map((value, k) => value + remainder[k]);
  const [low, high] = [mean.slice(), mean.slice()];
  for (let i = 0; i < x.rows; i++) {
    for (let k = 0; k < x.columns; k++) {
      low[k] = Math.min(low[k], x.data[i * x.columns + k]);
      high[k] = Math.max(high[k], x.data[i * x.columns + k]);
    }
  }
  const result = zeros(x.columns, responses);
  for (let first = 0; first < x.columns; first += PANEL_VARIABLES) {
    const count = Math.min(PANEL_VARIABLES, x.columns - first);
    const probes = panels(count * POINTS, x.columns);
    for (let i = 0; i < probes.rows; i++) {
      const k = first + Math.floor(i / POINTS);
      rowOf(probes, i).set(mean);
      probes.data[i * x.columns + k] = low[k] + ((i % POINTS) / (POINTS - 1)) * (high[k] - low[k]);
    }
    const { data } = predict(probes);
    for (let k = 0; k < count; k++) {
      for (let m = 0; m < responses; m++) {
        const values = Array.from(
          { length: POINTS },
          (_, point) => data[(k * POINTS + point) * responses + m],
        );
        result.data[(first + k) * responses + m] = Math.max(...values) - Math.min(...values);
      }
    }
  }
  return result;
}

/**
 * K × M, for any model: how far each response's prediction moves as one raw variable runs over its range in these
 * spectra, in 11 steps, with the others at their means. For a linear model that is |coefficient| × range.
 */
export function sensitivities(model: Model, spectra: MatrixInput | SpectraInput): Matrix {
  const checked = toSpectra(spectra);
  matchLayout(model, checked);
  return sweep((x) => model.predict(x), checked.x, null, model.responses.length);
}
