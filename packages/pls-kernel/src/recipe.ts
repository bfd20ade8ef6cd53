import { SettingError, type TrainingSize } from "@foldwise/core";
import { maxComponents } from "@foldwise/pls/toolkit";
import { type Criterion, requireSelectable } from "./freedom/criteria.js";
import { type Kernel, linearKernel } from "./kernels/kernel.js";
import { requireRoom } from "./kernels/size.js";
import { type AnySettings, criterionOf } from "./settings.js";
import { plsSolver } from "./solvers/pls.js";
import { PENALTY_SHARES, type Penalty, ridgeSolver, ruleOfThumb } from "./solvers/ridge.js";
import type { Solver } from "./solvers/solver.js";

export interface Form {
  /** The kernel's columns are variables, rather than its entries inner products. */
  readonly direct: boolean;
  readonly ridge: boolean;
}

/** A method's settings, worked out. */
export interface Recipe {
  readonly settings: AnySettings;
  readonly kernel: Kernel;
  readonly direct: boolean;
  readonly solver: Solver;
  /** Widest first; undefined where they are to suit the data. A kernel without a width has the one width 1. */
  readonly widths: readonly number[] | undefined;
  /** Undefined for PLS. */
  readonly penalties: readonly Penalty[] | undefined;
  readonly criterion: Criterion | undefined;
}

/** A Cholesky factor takes size³/3 operations outside the tuned kernels, and as much memory as the kernel. */
const MOST_EQUATIONS = 5000;

export function toRecipe(settings: AnySettings, kernel: Kernel, { direct, ridge }: Form): Recipe {
  const { sigma, sigmas, penalty, penaltyRule } = settings;
  const given: Penalty[] =
    penalty === undefined
      ? PENALTY_SHARES.values.map((share) => (system) => share * system.level)
      : [(): number => penalty];
  const penalties = penaltyRule ? [ruleOfThumb] : given;
  const widths = sigma === undefined ? sigmas && [...new Set(sigmas)].sort((a, b) => b - a) : [sigma];
  return {
    settings,
    kernel,
    direct,
    solver: ridge ? ridgeSolver(penalties) : plsSolver,
    widths: kernel.hasWidth ? widths : [1],
    penalties: ridge ? penalties : undefined,
    criterion: criterionOf(settings),
  };
}

/** The most components that PLS tries; 1 for ridge. Refuses data that are too large or too small. */
export function componentLimit(
  { settings, kernel, penalties, criterion }: Recipe,
  size: TrainingSize,
): number {
  const { samples, variables, description } = size;
  const columns = Math.min(samples, settings.landmarks ?? samples);
  requireRoom(samples, columns, description);
  if (criterion) requireSelectable(criterion, size, samples, "rows");
  if (penalties && columns > MOST_EQUATIONS) {
    throw new SettingError(
      `ridge is limited to ${MOST_EQUATIONS} equations, and ${description} would need ${columns}. Use the rectangular form, direct-kernel-ridge(landmarks=500).`,
    );
  }
  if (penalties) return 1;
  const { components } = settings;
  if (kernel === linearKernel && variables < columns)
    return maxComponents({ components, center: "xy", scale: "none" }, size);
  if (components === undefined || components < columns)
    return maxComponents({ components, center: "xy", scale: "none" }, { ...size, variables: columns - 1 });
  throw new SettingError(
    `${components} components were asked for, but at most ${columns - 1} can be fitted to ${description}: one fewer than ` +
      `the ${columns} ${columns < samples ? "landmarks" : "rows"}. Lower components (--components).`,
  );
}
