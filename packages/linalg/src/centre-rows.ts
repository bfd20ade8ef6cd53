import type { Centring } from "./centring.js";
import type { Matrix } from "./matrix.js";
import { centreInWasm, MOST_WIDTH } from "./wasm/centre.js";
import { sharedWorkspace } from "./wasm/workspace.js";

/** Below this many values, copying the vectors in and out costs more than SIMD saves. */
const LEAST_VALUES = 512;

/**
 * The pass that every product of centred data starts with: value = √w·factor·((x − shift) − remainder), for the
 * listed rows of the sources laid side by side. The mean comes in two parts so that it keeps its digits.
 */
export function centreRows(sources: readonly Matrix[], rows: ArrayLike<number>, centring: Centring): void {
  const width = centring.target?.columns ?? centring.shift.length;
  const workspace = sharedWorkspace();
  if (workspace && width <= MOST_WIDTH && rows.length * width >= LEAST_VALUES)
    centreInWasm(workspace, sources, rows, centring);
  else centreInScript(sources, rows, centring);
}

function centreInScript(sources: readonly Matrix[], rows: ArrayLike<number>, centring: Centring): void {
  const { shift, remainder, factor, weights, target, sums, squares } = centring;
  for (let i = 0; i < rows.length; i++) {
    const root = weights ? Math.sqrt(weights[rows[i]]) : 1;
    let k = 0;
    for (const { columns, data } of sources) {
      for (let from = rows[i] * columns, end = k + columns; k < end; k++, from++) {
        const value =
          root * (factor ? factor[k] : 1) * (data[from] - shift[k] - (remainder ? remainder[k] : 0));
        if (target) target.data[i * target.columns + k] = value;
        if (sums) sums[k] += root * value;
        if (squares) squares[k] += value * value;
      }
    }
    target?.data.fill(0, i * target.columns + k, (i + 1) * target.columns);
  }
}
