// Kernel PLS on K = X(I + P)⁻¹Xᵀ = X̃X̃ᵀ, whose size is that of the samples.
import type { Backend, ColumnMoments, DataSet, Scaling } from "@foldwise/core";
import { trainingRows } from "@foldwise/core/toolkit";
import { gram, type Matrix, multiply, rowOf, rowRange, selectRows, zeros } from "@foldwise/linalg";
import {
  addScaled,
  centreRows,
  createScratch,
  dot,
  orthonormalizeRow,
  range,
} from "@foldwise/linalg/toolkit";
import { columnMoments, scalingOf, spreadOfRows } from "@foldwise/moments/toolkit";
import { type DualPath, dualPls } from "@foldwise/pls-kernel/toolkit";
import { mapRows, type Smoother } from "./smoother.js";
import type { Solution } from "./solution.js";

const smoothedRows = createScratch();

export function momentsOf(
  data: DataSet,
  block: "x" | "y",
  rows: Int32Array,
  scaling: Scaling,
): ColumnMoments {
  return columnMoments(spreadOfRows(data[block], rows, data.weights), scalingOf(scaling, block));
}

/** X̃, good until the next call. */
export function smoothRows(
  x: Matrix,
  { offset, divisor, deviation }: ColumnMoments,
  smoother: Smoother,
): Matrix {
  const target = smoothedRows(x.rows, x.columns);
  const factor = divisor.map((value, k) => (deviation[k] > 0 ? 1 / value : 0));
  centreRows([x], range(0, x.rows), { shift: offset, factor, target });
  for (let i = 0; i < x.rows; i++) smoother.smoothRow(rowOf(target, i));
  return target;
}

export function solveDual(
  data: DataSet,
  scaling: Scaling,
  smoother: Smoother,
  components: number,
  backend: Backend,
): Solution {
  const [x, y] = (["x", "y"] as const).map((block) => momentsOf(data, block, trainingRows(data), scaling));
  const smoothed = smoothRows(data.x, x, smoother);
  const { coefficients, reached, warnings } = dualPls({
    kernel: gram(smoothed, { ofRows: true, backend }),
    y: data.y,
    weights: data.weights,
    scaleResponses: scalingOf(scaling, "y").scale,
    components,
    backend,
  });
  const responses = data.y.columns;
  const steps = rowRange(coefficients, 0, reached * responses);
  for (let i = steps.data.length - 1, lag = responses * steps.columns; i >= lag; i--)
    steps.data[i] -= steps.data[i - lag];
  const { weights, rotations, yLoadings } = factorsOf(multiply(steps, smoothed, { backend }), y.divisor);
  return {
    x,
    y,
    weights: mapRows(weights, smoother.restoreDirection, weights),
    rotations: mapRows(rotations, smoother.restoreDirection, rotations),
    yLoadings,
    warnings,
  };
}

/**
 * Component a adds qₐ·r̃ₐᵀ to the slopes: M rows of `steps`. As r̃ₐ is w̃ₐ plus a mixture of the earlier weights, which
 * are orthonormal, Gram–Schmidt recovers the weights and the lengths. Signs follow the primal form's rule.
 */
function factorsOf(
  steps: Matrix,
  yDivisor: Float64Array,
): Pick<Solution, "weights" | "rotations" | "yLoadings"> {
  const [responses, variables] = [yDivisor.length, steps.columns];
  const reached = steps.rows / responses;
  const [weights, rotations] = [zeros(reached, variables), zeros(reached, variables)];
  const yLoadings = zeros(reached, responses);
  for (let a = 0; a < reached; a++) {
    const step = rowRange(steps, a * responses, (a + 1) * responses);
    const leading = rowOf(step, Math.floor(largestAt(step.data) / variables));
    const [weight, rotation] = [rowOf(weights, a), rowOf(rotations, a)];
    weight.set(leading);
    const length = orthonormalizeRow(weights, a)[a];
    // The step was lost in rounding, so it changes no prediction.
    if (length === 0) continue;
    const sign = Math.sign(weight[largestAt(weight)]);
    for (let k = 0; k < variables; k++) weight[k] *= sign;
    addScaled(rotation, 0, sign / length, leading, 0, variables);
    const squares = dot(rotation, 0, rotation, 0, variables);
    for (let m = 0; m < responses; m++)
      yLoadings.data[a * responses + m] =
        dot(step.data, m * variables, rotation, 0, variables) / squares / yDivisor[m];
  }
  return { weights, rotations, yLoadings };
}

/** The index of the first entry of largest size. */
function largestAt(values: Float64Array): number {
  let at = 0;
  for (let i = 1; i < values.length; i++) if (Math.abs(values[i]) > Math.abs(values[at])) at = i;
  return at;
}

/** The path of the listed rows of the kernel, laid out as by `Fitted.predictPath`. */
export function predictDual(path: DualPath, kernel: Matrix, rows: Int32Array, backend: Backend): Matrix {
  const { coefficients, intercepts } = path;
  const predictions = multiply(selectRows(kernel, rows), coefficients, { transposeB: true, backend });
  for (let i = 0; i < rows.length; i++)
    addScaled(predictions.data, i * intercepts.length, 1, intercepts, 0, intercepts.length);
  return predictions;
}
