// Positions on a path, counted from 1.
import type { RestoreContext } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";

/** A path that ended early is shorter than `length`, and its last solution stands for the rest. */
export function solutionAt<T>(
  { solutions, length = solutions.length }: { readonly solutions: readonly T[]; readonly length?: number },
  components: number,
): T {
  return solutions[Math.min(checkWithin("components", components, 1, length), solutions.length) - 1];
}

/** The default position of a loaded model. The mean-only model has none, and the simplest is nearest to it. */
export const savedPosition = ({ components }: RestoreContext): number => Math.max(1, components);
