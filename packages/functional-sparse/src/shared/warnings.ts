import type { Warning } from "@foldwise/core";
import { gridEdgeWarning, type Tuned } from "@foldwise/validate/toolkit";
import { type Grid, penaltyLabel } from "./penalties.js";

/** One warning for all the positions of a path that did not converge. */
export function convergenceWarnings(
  name: string,
  path: readonly { readonly converged: boolean }[],
): Warning[] {
  const count = path.filter(({ converged }) => !converged).length;
  if (count === 0) return [];
  const first = path.findIndex(({ converged }) => !converged) + 1;
  const message =
    `${name} did not converge at ${count} of the path's positions, first at ${first}; the last iterate is used there. ` +
    "Raise maxIterations, or leave out the smallest penalties.";
  return [{ code: "NOT_CONVERGED", components: first, message }];
}

/** An end of a grid is a finding only if the error still falls towards it by this share, over a factor of 3 or more. */
const STILL_FALLING = 0.02;

/** `errors` has one entry for each value. A penalty or fusion of 1 has nothing beyond it, and nor has a roughness of 0. */
export function edgeWarnings(
  { name, list, values }: Grid,
  errors: readonly number[],
  best: number,
): Warning[] {
  const last = values.length - 1;
  if (last === 0 || (best > 0 && best < last) || values[best] === 0) return [];
  if (name === "lassoShare" || (best === 0 && /penalty|fusion/i.test(name) && values[0] >= 1)) return [];
  const step = best === 0 ? 1 : -1;
  let inward = best + step;
  while (inward > 0 && inward < last && Math.abs(Math.log(values[inward] / values[best])) < Math.log(3))
    inward += step;
  if (!(errors[best] < (1 - STILL_FALLING) * errors[inward])) return [];
  return [gridEdgeWarning(name, penaltyLabel(values[best]), best === 0 ? "largest" : "smallest", list)];
}

/** For the candidate that won. Where the candidates cross two grids, `indexOf` gives each one's place in this grid. */
export function candidateWarnings(
  grid: Grid,
  { errors, candidate }: Tuned,
  indexOf = (one: number): number => one,
): Warning[] {
  const least = grid.values.map((_, index) =>
    Math.min(...errors.flatMap((path, one) => (indexOf(one) === index ? path.slice(1) : []))),
  );
  return edgeWarnings(grid, least, indexOf(candidate));
}

/** For the position that won. */
export function positionWarnings(grid: Grid, { errors, candidate, components }: Tuned): Warning[] {
  return edgeWarnings(grid, errors[candidate].slice(1), components - 1);
}

export function capWarnings(kept: number, maxSelected: number | undefined, predictors: number): Warning[] {
  if (maxSelected === undefined || maxSelected >= predictors || kept <= 0.9 * maxSelected) return [];
  const message = `The model keeps ${kept} predictors, and the path ends once it passes ${maxSelected}. A better one may lie beyond: raise maxSelected.`;
  return [{ code: "NEAR_MAX_SELECTED", message }];
}
