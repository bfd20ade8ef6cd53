// What a method of this package supplies. `defineMethod` adds tuning, saving and describing.
import type { EstimatorDefinition, Fitted, Matrix, TrainingSize, Warning } from "@foldwise/core";
import type { Grid } from "@foldwise/validate/toolkit";
import type { Training } from "../algebra/training-set.js";

export type Details = Readonly<Record<string, number | boolean>>;

/** One model of a path, in standardised units. */
export interface Step {
  /** Bᵀ, M × K. */
  readonly slopes: Matrix;
  /** Γᵀ, count × K. */
  readonly basis?: Matrix;
  /** Those that the recipe lists, with `converged` and `iterations`. */
  readonly details?: Details;
}

export interface Path {
  /** Fewer than were asked for if the data were used up. */
  readonly steps: readonly Step[];
  readonly warnings: readonly Warning[];
}

export interface Request {
  readonly count: number;
  /** The tuned setting's value for each count. */
  readonly values: readonly number[];
  /** For tuning: a few digits are enough, and a fit may start from the last one's. */
  readonly rough: boolean;
}

export interface Limit {
  readonly most: number;
  /** Completes "the limit is …". */
  readonly rule: string;
}

export interface Recipe<S>
  extends Pick<EstimatorDefinition<S, Fitted>, "name" | "summary" | "settings" | "check" | "pathLabels"> {
  /** The length of the path if `components` is left out. */
  readonly usualCount: number;
  /** Throws for data of a size that the method cannot fit at all. */
  limit(settings: S, size: TrainingSize): Limit;
  /** Fit tall data from their rows too, which does not square the condition number. */
  readonly prefersRows?: boolean;
  /** The setting that inner folds choose if it is left out. */
  readonly tuned?: Grid & { readonly name: keyof S };
  /** For a path of something other than components. */
  path?(settings: S): Grid;
  /** "nested": each count's basis extends the last one's. */
  readonly basis?: "nested" | "each";
  readonly selects?: "variables" | "coefficients";
  /** For an iterative method: its further details, each with its label. */
  readonly details?: Readonly<Record<string, string>>;
  /** Does the work that all values of the tuned setting share. */
  prepare(training: Training, settings: S): (request: Request) => Path;
}
