import {
  type ColumnMoments,
  DataError,
  type Moments,
  type Scaling,
  type SettingSpec,
  type Sums,
} from "@foldwise/core";
import { checkSettings } from "@foldwise/core/toolkit";
import { type Matrix, zeros } from "@foldwise/linalg";
import { columnMoments, spreadOfSums } from "./spread.js";

const BLOCKS = ["none", "x", "y", "xy"];

/** The two settings of any method that centres and scales. */
export const SCALING_SETTINGS: { readonly center: SettingSpec; readonly scale: SettingSpec } = {
  center: {
    type: "choice",
    choices: BLOCKS,
    default: "xy",
    summary: "Subtract the training mean from these",
  },
  scale: {
    type: "choice",
    choices: BLOCKS,
    default: "none",
    summary: "Divide these by the training deviation",
  },
};

export function checkScaling(scaling: Partial<Scaling>): Scaling {
  return checkSettings(SCALING_SETTINGS, scaling) as unknown as Scaling;
}

export function scalingOf({ center, scale }: Scaling, block: "x" | "y"): { center: boolean; scale: boolean } {
  return { center: center.includes(block), scale: scale.includes(block) };
}

interface Block {
  readonly first: number;
  readonly moments: ColumnMoments;
  /** Multiplies the scatter: 1/divisor, or 0 to clear the rounding noise of a constant column. */
  readonly factor: Float64Array;
  /** The mean of the standardised column, times √W: 0 if it is centred. */
  readonly level: Float64Array;
}

/** Moments under any scaling. Defaults: `center: "xy"`, `scale: "none"`. */
export function momentsFromSums(sums: Sums, options: Partial<Scaling> = {}): Moments {
  return standardise(sums, checkScaling(options));
}

/** As `momentsFromSums`, for a loop over folds: XᵀX goes to `room`, if that is given. */
export function standardise(sums: Sums, scaling: Scaling, room?: Matrix): Moments {
  const { samples, weight, scatter } = sums;
  if (samples === 0) throw new DataError("Moments need a row of positive weight; there is none.");
  const root = Math.sqrt(weight);
  const [x, y] = (["x", "y"] as const).map((name): Block => {
    const moments = columnMoments(spreadOfSums(sums, name), scalingOf(scaling, name));
    const { mean, deviation, offset, divisor } = moments;
    return {
      first: name === "x" ? 0 : sums.variables,
      moments,
      factor: divisor.map((value, k) => (deviation[k] > 0 ? 1 / value : 0)),
      level: divisor.map((value, k) => (root * (mean[k] - offset[k])) / value),
    };
  });
  const [xtx, xty, yty] = [product(scatter, x, x, room), product(scatter, x, y), product(scatter, y, y)];
  return { ...scaling, samples, weight, x: x.moments, y: y.moments, xtx, xty, yty };
}

/** Σw·a·bᵀ = scatter + W·ā·b̄ᵀ, so an uncentred product gets its shift back without ever summing raw values. */
function product(
  scatter: Matrix,
  a: Block,
  b: Block,
  result = zeros(a.factor.length, b.factor.length),
): Matrix {
  const isPlain = [a, b].every(({ factor, level }) =>
    factor.every((value, k) => value === 1 && level[k] === 0),
  );
  for (let i = 0; i < result.rows; i++) {
    const from = (a.first + i) * scatter.columns + b.first;
    if (isPlain) result.data.set(scatter.data.subarray(from, from + result.columns), i * result.columns);
    else productRow(result.data, i * result.columns, scatter.data, from, a.factor[i], a.level[i], b);
  }
  return result;
}

function productRow(
  target: Float64Array,
  to: number,
  scatter: Float64Array,
  from: number,
  ownFactor: number,
  ownLevel: number,
  { factor, level }: Block,
): void {
  for (let j = 0; j < factor.length; j++)
    target[to + j] = scatter[from + j] * (ownFactor * factor[j]) + ownLevel * level[j];
}
