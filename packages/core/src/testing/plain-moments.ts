import { type Matrix, multiply } from "@foldwise/linalg";
import type { DataSet } from "../contracts/data.js";
import type { ColumnMoments, Moments, Scaling } from "../contracts/moments.js";

/** Moments straight from their definition, to hold `fitMoments` against `fit`. Every weight must be positive. */
export function plainMoments(data: DataSet, scaling: Scaling): Moments {
  const samples = data.x.rows;
  const weights = data.weights ?? new Float64Array(samples).fill(1);
  const weight = weights.reduce((sum, value) => sum + value, 0);

  function standardise(block: "x" | "y"): [ColumnMoments, Matrix] {
    const { columns, data: values } = data[block];
    const average = (term: (value: number, k: number) => number): Float64Array =>
      new Float64Array(columns).map(
        (_, k) => weights.reduce((sum, w, i) => sum + w * term(values[i * columns + k], k), 0) / weight,
      );
    const mean = average((value) => value);
    const deviation = average((value, k) => (value - mean[k]) ** 2).map((v) =>
      Math.sqrt((v * samples) / (samples - 1)),
    );
    const offset = mean.map((value) => (scaling.center.includes(block) ? value : 0));
    const divisor = deviation.map((value) => (scaling.scale.includes(block) && value > 0 ? value : 1));
    const rooted = values.map(
      (value, i) =>
        (Math.sqrt(weights[Math.floor(i / columns)]) * (value - offset[i % columns])) / divisor[i % columns],
    );
    return [
      { mean, deviation, offset, divisor },
      { rows: samples, columns, data: rooted },
    ];
  }

  const [x, rowsX] = standardise("x");
  const [y, rowsY] = standardise("y");
  const product = (a: Matrix, b: Matrix): Matrix => multiply(a, b, { transposeA: true });
  return {
    ...scaling,
    samples,
    weight,
    x,
    y,
    xtx: product(rowsX, rowsX),
    xty: product(rowsX, rowsY),
    yty: product(rowsY, rowsY),
  };
}
