import type { Warning } from "@foldwise/core";
import { type DualProblem, runFolds } from "./batch.js";
import type { DualRun, Expansion } from "./run.js";

export interface DualPath extends Expansion {
  /** Components before the data ran out; higher counts repeat the last model. */
  readonly reached: number;
  readonly warnings: readonly Warning[];
}

/**
 * Kernel PLS on a given n × n kernel, for every count up to `components`. The kernel and the responses are centred
 * on the way, with the weights. With K = XXᵀ this is linear PLS, and the slopes are `coefficients`·X.
 */
export function dualPls(problem: DualProblem): DualPath {
  const [run] = runFolds(problem, [{ heldOut: new Int32Array(0) }]);
  return { ...run.expansion(), reached: run.reached, warnings: runWarnings(run) };
}

export function runWarnings({ reached, doubtful, stopped }: DualRun): Warning[] {
  const warnings: Warning[] = [];
  if (doubtful > 0) {
    warnings.push({
      code: "NEAR_ROUNDING",
      components: doubtful,
      message: `From ${doubtful} components on, the scores are close to the kernel's rounding error and may have fewer than six good digits.`,
    });
  }
  if (stopped) {
    warnings.push({
      code: "COMPONENTS_EXHAUSTED",
      components: reached + 1,
      message: `The kernel and the responses support only ${reached} component${reached === 1 ? "" : "s"}; higher counts repeat that model.`,
    });
  }
  return warnings;
}
