// What the methods of this folder share when they tune themselves.
import type { DataSet, FitContext, Matrix, Warning } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { gridEdgeWarning, type InnerFold } from "@foldwise/validate/toolkit";
import type { Design } from "../shared/design.js";
import { selectionFitted } from "../shared/fitted.js";
import { toLinearModel } from "../shared/linear-model.js";
import { penaltyLabel } from "../shared/penalties.js";
import type { Solution } from "../shared/solution.js";
import { fromRows, type Training } from "../shared/training.js";

/** A warning if `value` ends a falling grid, unless there is nothing beyond: below 0, or above `most`. */
export function edgeWarnings(
  [name, list]: readonly [string, string],
  value: number | undefined,
  grid: readonly number[] | undefined,
  most = Number.POSITIVE_INFINITY,
): Warning[] {
  if (!grid || grid.length < 2 || !value || value >= most) return [];
  const end = value === grid.at(-1) ? "smallest" : value === grid[0] && "largest";
  return end ? [gridEdgeWarning(name, penaltyLabel(value), end, list)] : [];
}

export const foldTraining = (data: DataSet, fold: InnerFold, { backend }: FitContext): Training =>
  fromRows(data, backend, fold.trainingRows);

/** The held-out rows' predictions along a path of one scalar response. */
export function heldOutPath(design: Design, path: readonly Solution[], fold: InnerFold): Matrix {
  const out = zeros(fold.heldOutRows.length, path.length);
  selectionFitted(toLinearModel(design, path), { backend: design.backend }).predictPath(fold.heldOutX(), out);
  return out;
}
