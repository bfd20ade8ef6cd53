import type { Backend } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { fpcaOfCovariance, fpcaOfRows } from "@foldwise/functional/toolkit";
import { type Matrix, multiply, rowOf, rowRange } from "@foldwise/linalg";
import { dot, fixSigns } from "@foldwise/linalg/toolkit";
import {
  columnNoise,
  type Ending,
  type Factors,
  GRAM_PRECISION,
  STOP_MARGIN,
  WARN_MARGIN,
} from "@foldwise/pls/toolkit";
import type { CurveProblem } from "./problem.js";

/** Up to `components` eigenvectors u of ZᵀZ as the factors of a regression: w = p = r = u, and q = YᵀZu / λ. */
export function principalFactors(
  problem: CurveProblem,
  components: number,
  backend: Backend,
): Factors & Ending {
  const { values, vectors } = leadingDirections(problem, components, backend);
  const noise = problem.xSquares.map((squares, k) =>
    columnNoise(squares, problem.xLevels[k], GRAM_PRECISION),
  );
  const margins = values.map((value, a) => {
    const squared = rowOf(vectors, a).map((entry) => entry * entry);
    return value / dot(squared, 0, noise, 0, noise.length);
  });
  const firstLost = margins.findIndex((margin) => !(margin > STOP_MARGIN));
  const reached = firstLost < 0 ? values.length : firstLost;
  const directions = rowRange(vectors, 0, reached);
  const yLoadings = multiply(directions, problem.cross, { transposeB: true, backend });
  for (let at = 0; at < yLoadings.data.length; at++)
    yLoadings.data[at] /= values[Math.floor(at / yLoadings.columns)];
  return {
    weights: directions,
    loadings: directions,
    rotations: directions,
    yLoadings,
    scoreSquares: values.slice(0, reached),
    reached,
    doubtful: 1 + margins.subarray(0, reached).findIndex((margin) => margin <= WARN_MARGIN),
  };
}

function leadingDirections(
  { evidence, factors: { x: roots } }: CurveProblem,
  components: number,
  backend: Backend,
): { values: Float64Array; vectors: Matrix } {
  const options = { quadrature: roots.map((root) => root * root), components, share: 1 };
  const { values, functions } =
    "xtx" in evidence
      ? fpcaOfCovariance(evidence.xtx, options)
      : fpcaOfRows(columnsOf(evidence.rows, { start: 0, size: roots.length }), {
          ...options,
          centre: false,
          backend,
        });
  const divisor = "xtx" in evidence ? 1 : evidence.rows.rows;
  return {
    values: values.map((value) => value * divisor),
    vectors: fixSigns({
      ...functions,
      data: functions.data.map((value, at) => value * roots[at % roots.length]),
    }),
  };
}
