import type { Matrix, Random } from "@foldwise/core";
import { normalMatrix } from "./curves.js";

/** Each row is a stationary Gaussian AR(1) series. */
export function autoregression(
  random: Random,
  rows: number,
  columns: number,
  { variance, correlation }: { variance: number; correlation: number },
): Matrix {
  const matrix = normalMatrix(random, rows, columns);
  const { data } = matrix;
  const innovation = Math.sqrt(variance * (1 - correlation ** 2));
  for (let at = 0; at < data.length; at++)
    data[at] =
      at % columns === 0
        ? Math.sqrt(variance) * data[at]
        : correlation * data[at - 1] + innovation * data[at];
  return matrix;
}
