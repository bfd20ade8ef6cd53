// Sums that follow from others without forming XᵀX again.

import type { Sums } from "@foldwise/core";
import { type Backend, rowRange, zeros } from "@foldwise/linalg";
import { centreRows } from "@foldwise/linalg/toolkit";
import { spreadOfRows } from "./spread.js";
import type { Rows } from "./sum-rows.js";

const PANEL_ROWS = 256;

/** The sums of some columns of X, and all of Y: a sub-block. */
export function selectVariables(sums: Sums, columns: ArrayLike<number>): Sums {
  const { variables, responses, scatter } = sums;
  const kept = [...Array.from(columns), ...Array.from({ length: responses }, (_, m) => variables + m)];
  const block = zeros(kept.length, kept.length);
  for (let i = 0; i < kept.length; i++) {
    for (let j = 0; j < kept.length; j++)
      block.data[i * kept.length + j] = scatter.data[kept[i] * scatter.columns + kept[j]];
  }
  const pick = (values: Float64Array): Float64Array => Float64Array.from(kept, (k) => values[k]);
  return {
    ...sums,
    variables: columns.length,
    shift: pick(sums.shift),
    remainder: pick(sums.remainder),
    scatter: block,
  };
}

/** The sums of the same listed rows, with the same X and weights but as many other responses, in O(n·K·M). */
export function withResponses(
  sums: Sums,
  { x, y, weights }: Rows,
  listed: Int32Array,
  backend: Backend,
): Sums {
  const rows = weights ? listed.filter((row) => weights[row] > 0) : listed;
  if (rows.length === 0) return sums;
  const { variables, responses } = sums;
  const size = variables + responses;
  const [shift, remainder] = [sums.shift.slice(), sums.remainder.slice()];
  const spread = spreadOfRows(y, rows, weights);
  shift.set(spread.shift, variables);
  remainder.set(spread.remainder, variables);

  const height = Math.min(PANEL_ROWS, rows.length);
  const [joint, ownY, cross] = [zeros(height, size), zeros(height, responses), zeros(responses, size)];
  for (let start = 0; start < rows.length; start += height) {
    const count = Math.min(height, rows.length - start);
    centreRows([x, y], rows.subarray(start, start + count), { shift, remainder, weights, target: joint });
    for (let i = 0; i < count * responses; i++)
      ownY.data[i] = joint.data[Math.floor(i / responses) * size + variables + (i % responses)];
    backend.gemm(rowRange(ownY, 0, count), rowRange(joint, 0, count), cross, {
      transposeA: true,
      accumulate: true,
    });
  }

  const data = sums.scatter.data.slice();
  for (let m = 0; m < responses; m++) {
    for (let k = 0; k <= variables + m; k++) {
      data[(variables + m) * size + k] = cross.data[m * size + k];
      data[k * size + variables + m] = cross.data[m * size + k];
    }
  }
  return { ...sums, shift, remainder, scatter: { rows: size, columns: size, data } };
}
