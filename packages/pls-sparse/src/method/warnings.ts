import type { Warning } from "@foldwise/core";
import { endingWarnings } from "@foldwise/pls/toolkit";
import type { Path, Step } from "./recipe.js";

/** A path that says so if it ended before `count`. */
export function toPath(steps: readonly Step[], count: number): Path {
  return { steps, warnings: endingWarnings({ reached: steps.length, doubtful: 0 }, count, false) };
}

/** One warning that lists the counts concerned. */
export function convergenceWarnings(name: string, steps: readonly Step[]): Warning[] {
  const counts = steps.flatMap(({ details }, index) => (details?.converged === false ? [index + 1] : []));
  if (counts.length === 0) return [];
  return [
    {
      code: "NOT_CONVERGED",
      components: counts[0],
      message:
        `${name} did not converge at component count${counts.length > 1 ? "s" : ""} ${counts.join(", ")}; ` +
        "the last iterate is used there. Raise maxIterations or lower components.",
    },
  ];
}
