import type { Blocks, LinearFitted, Matrix } from "@foldwise/core";

/** X and Y are always centred. */
export interface CommonSettings {
  /** Default "none". */
  readonly scale: Blocks;
  /** The folds by which a fit tunes what is left out. Defaults: 5 folds, seed 1. */
  readonly innerFolds: number;
  readonly seed: number;
}

export interface ComponentSettings extends CommonSettings {
  /**
   * The length of the path, and the count to predict with; an error if the data do not allow it. If left out, the
   * path has the method's usual length or what the data allow, and `fit` picks the count by inner folds.
   */
  readonly components?: number;
}

export interface IterativeSettings extends ComponentSettings {
  /** For each model of the path. */
  readonly maxIterations: number;
}

export interface BasisFitted extends LinearFitted {
  /** Γ, K × count: the directions in the standardised X that the model regresses on. Fewer if the data were used up. */
  basis(components: number): Matrix;
}

export interface SparseFitted extends LinearFitted {
  /** The indices from 0 of the variables with a nonzero coefficient: for one response, by its index, or for any. */
  selected(components: number, response?: number): number[];
}

export interface Convergence {
  readonly converged: boolean;
  readonly iterations: number;
}

export interface DetailedFitted<Details> extends LinearFitted {
  /** How the model of this count came about. Null if the data gave no model but the mean. */
  details(components: number): (Convergence & Details) | null;
}
