import type { Matrix } from "@foldwise/linalg";
import type { DataSet } from "./data.js";
import type { FitContext } from "./fit-context.js";
import type { Sums } from "./moments.js";
import type { Warning } from "./warning.js";

export interface FoldProblem {
  readonly samples: number;
  readonly variables: number;
  readonly responses: number;
  readonly maxComponents: number;
  /** Folds over all repeats. */
  readonly folds: number;
  /** Held-out rows over all folds. */
  readonly heldOut: number;
  readonly largestFold: number;
  /** The rows come in blocks, so only their sums are ever whole. */
  readonly streamed: boolean;
}

/** Floating-point operations over all folds, by the speed at which they run. */
export interface RouteCost {
  /** In the backend's matrix products. */
  readonly products: number;
  /** In SIMD vector loops. */
  readonly vector: number;
  /** In JavaScript loops. */
  readonly scalar: number;
  /** Of the plan, which one thread makes; counted as in SIMD vector loops. */
  readonly serial?: number;
}

export interface RouteSource extends FitContext {
  /** The rows; in a streamed run, only the first block of them. */
  readonly data: DataSet;
  /** The sums over all rows, computed on first use. */
  sums(): Promise<Sums>;
}

/** One fold's result, or null where the route cannot vouch for it: that fold is then fitted from its rows. */
export type FoldOutcome = {
  /** Laid out as by `Fitted.predictPath`. It is read before the next outcome is asked for, so it may be reused. */
  readonly predictions: Matrix;
  readonly warnings: readonly Warning[];
} | null;

/** Yields an outcome for each fold, in order. A fold is the indices of its held-out rows in `data`. */
export type FoldEvaluator = (data: DataSet, folds: readonly Int32Array[]) => Iterable<FoldOutcome>;

/** An exact way to cross-validate that an estimator brings with it. */
export interface FoldRoute<Plan = unknown> {
  readonly name: string;
  /** Undefined where the route does not apply. */
  cost(problem: FoldProblem): RouteCost | undefined;
  /** What all folds share, as data that can be posted to a thread; undefined to decline these data. */
  plan(source: RouteSource): Promise<Plan | undefined>;
  /** Optional, for the permutation test: the plan for the same X and weights with other responses. */
  replan?(plan: Plan, data: DataSet, context: FitContext): Plan;
  /** Called once in every thread. */
  start(plan: Plan, context: FitContext): FoldEvaluator;
}
