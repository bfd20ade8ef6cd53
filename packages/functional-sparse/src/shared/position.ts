// Positions on a path, counted from 1.
import { type RestoreContext, SettingError } from "@foldwise/core";

/** A path that ended early is shorter than `length`, and its last solution stands for the rest. */
export function solutionAt<T>(
  { solutions, length = solutions.length }: { readonly solutions: readonly T[]; readonly length?: number },
  components: number,
): T {
  if (Number.isInteger(components) && components >= 1 && components <= length)
    return solutions[Math.min(components, solutions.length) - 1];
  throw new SettingError(`components must be a whole number from 1 to ${length}; received ${components}.`);
}

/** The default position of a loaded model. The mean-only model has none, and the simplest is nearest to it. */
export const savedPosition = ({ components }: RestoreContext): number => Math.max(1, components);
