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
