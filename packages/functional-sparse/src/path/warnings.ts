import type { Warning } from "@foldwise/core";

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

export function capWarnings(kept: number, maxSelected: number | undefined, predictors: number): Warning[] {
  if (maxSelected === undefined || maxSelected >= predictors || kept <= 0.9 * maxSelected) return [];
  const message = `The model keeps ${kept} predictors, and the path ends once it passes ${maxSelected}. A better one may lie beyond: raise maxSelected.`;
  return [{ code: "NEAR_MAX_SELECTED", message }];
}
