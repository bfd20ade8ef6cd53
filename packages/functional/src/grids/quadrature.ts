import { SettingError } from "@foldwise/core";
import { risingGrid } from "./grid.js";

export interface QuadratureOptions {
  /**
   * "trapezoid", the default, is exact for lines and its weights are positive. "simpson" is exact for parabolas,
   * but a weight can be zero or negative where a step is twice its neighbour or more.
   */
  readonly rule?: "trapezoid" | "simpson";
}

/** The w with Σ wⱼ·f(gridⱼ) ≈ ∫f from the lowest point to the highest, whether the grid rises or falls. */
export function quadratureWeights(
  grid: ArrayLike<number>,
  { rule = "trapezoid" }: QuadratureOptions = {},
): Float64Array {
  if (rule !== "trapezoid" && rule !== "simpson")
    throw new SettingError(`rule must be one of trapezoid, simpson; received ${rule}.`);
  const { rising, falls } = risingGrid(grid);
  const weights = rule === "simpson" && rising.length > 2 ? simpson(rising) : trapezoid(rising);
  return falls ? weights.reverse() : weights;
}

function trapezoid(grid: Float64Array): Float64Array {
  return grid.map((_, j) => (grid[Math.min(j + 1, grid.length - 1)] - grid[Math.max(j - 1, 0)]) / 2);
}

/** A parabola for each pair of steps. A step left over at the top takes the parabola through the last three points. */
function simpson(grid: Float64Array): Float64Array {
  const weights = new Float64Array(grid.length);
  /** Integrates the parabola through `near`, `middle` and `far` over the step between the first two. */
  function addStep(near: number, middle: number, far: number): void {
    const step = Math.abs(grid[middle] - grid[near]);
    const other = Math.abs(grid[far] - grid[middle]);
    const share = step / (step + other);
    weights[near] += (step * (3 - share)) / 6;
    weights[middle] += (step * (3 + step / other)) / 6;
    weights[far] -= (step * share * (step / other)) / 6;
  }
  const last = grid.length - 1;
  for (let j = 1; j < last; j += 2) {
    addStep(j - 1, j, j + 1);
    addStep(j + 1, j, j - 1);
  }
  if (last % 2 === 1) addStep(last, last - 1, last - 2);
  return weights;
}
