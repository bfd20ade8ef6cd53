import type { Matrix } from "@foldwise/linalg";
import type { DataSet } from "./data.js";
import type { DescribeContext, Description, PathLabels } from "./description.js";
import type { LatentSpace, VariableImportance } from "./diagnostics.js";
import type { FitContext } from "./fit-context.js";
import type { Lockstep } from "./lockstep.js";
import type { Moments, Scaling } from "./moments.js";
import type { Piecewise } from "./pieces.js";
import type { Plugin, PluginDefinition, PluginInfo, PluginSpec } from "./plugin.js";
import type { FoldRoute } from "./route.js";
import type { State, StateReader } from "./state.js";
import type { Warning } from "./warning.js";

/**
 * What an estimator learned: a path of models, numbered from 1 in order of growing complexity.
 * For PLS that number is the component count, and it goes by that name everywhere. A method without
 * a path has the one model 1. Model 0, the training mean, is supplied by Foldwise.
 */
export interface Fitted {
  readonly warnings?: readonly Warning[];
  /**
   * The count for the model to use by default, such as the one that tuning found. Default: the highest. `withComponents`
   * saves a fit that has it and restores it at the new count, so that the fit's own functions may default to it too.
   */
  readonly components?: number;
  /** N × M from preprocessed spectra, N × K. */
  predict(x: Matrix, components: number): Matrix;
  /** Optional, for speed: writes the whole path to `path`, N × (A·M), with model a's response m in column (a − 1)·M + m. */
  predictPath?(x: Matrix, path: Matrix): void;
  /** Optional, for a fit that is linear in x: the slopes of that path, (A·M) × K. Large folds are then scored from their sums. */
  pathCoefficients?(): Matrix;
  /** Optional: bounds for `predict`, N × M each. The method's manual says what they cover. */
  predictInterval?(x: Matrix, components: number, confidence: number): PredictionInterval;
  /** For a method that accepts any axis: the same fit, for curves on this one. */
  onAxis?(axis: Float64Array): Fitted;
  /**
   * Optional, for a fit whose model a rests on its first a scores: their directions, A × K, for spectra standardised as
   * `scaling` says. Directions for unscaled spectra become those when their columns are multiplied by `divisor`.
   * Foldwise asks once, when the model is made, and saves what the distances need.
   * A fit with neither this nor `latentSpace` gets principal components.
   */
  scoreDirections?(divisor: Float64Array): Matrix;
  /** Optional, in place of `scoreDirections`, for a fit that itself saves all that the distances need. */
  latentSpace?(): LatentSpace;
  /** Optional: the columns of X that any model of the path uses. The others stay out of its principal components. */
  usedColumns?(): readonly number[];
  /** Optional: for one response, by its index, or else for all together. `components` may be 0. */
  variableImportance?(components: number, response?: number): VariableImportance;
  /** Its coefficients change smoothly with the rows and a refit is quick, so `--coefficients` adds jackknife intervals. */
  readonly suitsJackknife?: boolean;
  /** Optional: what reports and the command line show of this fit. */
  describe?(context: DescribeContext): Description;
  /** For the model file; `components` is the count that the model predicts with by default. */
  save(components: number): State;
  /**
   * Optional, for a fit that keeps its training rows, so that a blend stores them once: a state without them, whose path
   * is just these counts. `restore` is then given the rows as `trainingX`.
   */
  saveWithoutRows?(counts: readonly number[]): State;
}

export interface PredictionInterval {
  readonly lower: Matrix;
  readonly upper: Matrix;
}

export interface TrainingSize {
  /** Rows of positive weight. */
  readonly samples: number;
  readonly variables: number;
  readonly responses: number;
  /** For messages: "the data" or "the smallest training set". */
  readonly description: string;
}

export type { FitContext };

export interface RestoreContext extends FitContext {
  readonly variables: number;
  readonly responses: number;
  /** What `save` was given. */
  readonly components: number;
  /** For a state from `saveWithoutRows`. */
  readonly trainingX?: Matrix;
  /** Those that `loadModel` was given, for a model that is made of others. */
  readonly plugins?: readonly Plugin[];
}

export interface EstimatorDefinition<S, F extends Fitted> extends PluginDefinition<S> {
  /** The responses are classes, one 0/1 column each, and the largest prediction names the class. Default false. */
  readonly classifies?: boolean;
  /** False if no fit has a coefficient for each variable, so that a request for them is refused before any work. */
  readonly hasCoefficients?: boolean;
  /** The length of the path for training sets of this size, or a `SettingError`. Default 1. */
  maxComponents?(settings: S, size: TrainingSize): number;
  fit(settings: S, training: DataSet, context: FitContext): F;
  /** The same fit with its heavy work in pieces, which `fitAsync` spreads over threads. `piecewiseFit` makes both. */
  fitInPieces?(settings: S, training: DataSet, context: FitContext): Piecewise<F>;
  /** The same fit from cross-products. A method that has it gets the cross-validation shortcut. */
  fitMoments?(settings: S, moments: Moments, context: FitContext): F;
  /** False for settings under which the fit needs the rows, as tuning by inner folds does. Default true. */
  fitsFromMoments?(settings: S): boolean;
  /**
   * True for settings under which the fit takes every row for an independent sample, as BIC, GCV, a likelihood or a
   * bootstrap does. `fit` then gets the mean of each sample's scans in their place. Default false.
   */
  countsRows?(settings: S): boolean;
  /**
   * True for settings under which the fit picks its count by a measure of its own, such as a trimmed error or BIC.
   * The squared error of a cross-validation then does not replace that count. Default false.
   */
  choosesCount?(settings: S): boolean;
  /** For a path of something other than components. */
  pathLabels?(settings: S, maxComponents: number): PathLabels | undefined;
  /** How the moments given to `fitMoments` are standardised. Default: both centred, neither scaled. */
  scaling?(settings: S): Scaling;
  /** Cross-validation routes of the method's own. */
  routes?(settings: S): readonly FoldRoute[];
  /** For a method that takes one product with XᵀX a component: its solver for many fits at once, where it can run. */
  lockstep?(settings: S): Lockstep | undefined;
  restore(settings: S, saved: StateReader, context: RestoreContext): F;
}

/** A definition with its settings checked and applied. */
export interface Estimator<F extends Fitted = Fitted> extends PluginSpec {
  readonly info: PluginInfo;
  readonly hasCoefficients?: boolean;
  readonly scaling: Scaling;
  readonly routes: readonly FoldRoute[];
  /** Its `fit` averages the scans of each sample, which no shortcut does. */
  readonly countsRows?: boolean;
  /** The count of its fits stands, whichever a cross-validation selects. */
  readonly choosesCount?: boolean;
  maxComponents(size: TrainingSize): number;
  pathLabels(maxComponents: number): PathLabels | undefined;
  fit(training: DataSet, context: FitContext): F;
  fitInPieces?(training: DataSet, context: FitContext): Piecewise<F>;
  fitMoments?(moments: Moments, context: FitContext): F;
  lockstep?(): Lockstep | undefined;
  restore(saved: StateReader, context: RestoreContext): F;
}
