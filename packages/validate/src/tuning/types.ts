import type { DataSet, Matrix, Moments, Scaling, Warning } from "@foldwise/core";

export interface InnerFold {
  /** Indices into the data; the training rows are those of positive weight. */
  readonly trainingRows: Int32Array;
  readonly heldOutRows: Int32Array;
  /** Copies, made when asked for. */
  training(): DataSet;
  heldOutX(): Matrix;
  /** The training rows' moments, downdated from those of all rows. */
  moments(scaling: Scaling): Moments;
}

export interface TuningSettings {
  /** Folds for tuning, lowered to the number of rows or groups if that is less. */
  readonly innerFolds: number;
  /** Seed of those folds. */
  readonly seed: number;
}

/** The inner folds of one training set. They serve any number of searches. */
export interface InnerFolds {
  readonly count: number;
  /** Rows of positive weight in the smallest inner training set, which may shorten the path. */
  readonly smallestTraining: number;
  /** Work on a fold that later searches need again: it is done when first asked for, and kept. */
  remember<T>(prepare: (fold: InnerFold) => T): (fold: InnerFold) => T;
}

/** The values to try for one setting. */
export interface Grid {
  /** The setting. */
  readonly name: string;
  /** From the simplest model to the most complex, so a penalty's values fall. A tie goes to the simpler. */
  readonly values: readonly number[];
  /** Values past each end, nearest first. They are tried one at a time, while the best lies at that end. */
  readonly simpler?: readonly number[];
  readonly richer?: readonly number[];
  /** How many of those are added at once. Default 1; more suit a costly path, which is fitted anew whenever it grows. */
  readonly stride?: number;
  /** The ratio to an end within which the best value counts as lying there. Default 0.75; 1 is the end alone. */
  readonly near?: number;
  /** The least and the most that make sense. A best value at one of these gives no warning. */
  readonly limits?: readonly [least: number, most: number];
  /** For the warning: what to call it, if not by its name, and the setting that holds the list. */
  readonly label?: string;
  readonly list?: string;
}

/** A value for each grid, by its name. */
export type Choice = Readonly<Record<string, number>>;

/** Null where the choice gives no model. A note is plain data, which comes back if its choice wins. */
export type Answer<Values, Note> = Values | { readonly values: Values; readonly note: Note } | null;

/** What a thread is asked to do on one inner fold. */
export interface FoldTask {
  readonly fold: InnerFold;
  /** All combinations that are still to be scored; the last grid varies fastest. */
  readonly choices: readonly Choice[];
  /** The path's values, or its counts. */
  readonly path: readonly number[];
  /** Call it during a long fit. It throws once the caller has cancelled. */
  pulse(): void;
}

export interface ChoiceTask extends Pick<FoldTask, "path" | "pulse"> {
  readonly choice: Choice;
}

export interface Space {
  /** Every combination of their values is tried. Default: none. */
  readonly grids?: readonly Grid[];
  /**
   * The models that one fit gives at once, simplest first. A number of counts is taken as it is. A grid is extended and
   * warned of as the others are. Default 1.
   */
  readonly path?: number | Grid;
  /** The position, from 1, that the model is bound to. The grids are then chosen for it. */
  readonly at?: number;
  /** Each position will use its own winner, so a grid also grows for the sake of the last position. */
  readonly eachPosition?: boolean;
  /** The simplest model wins whose score is within this share of the least. Default: rounding. */
  readonly slack?: number;
}

/** The four ways to score. Each answer is read before the next is asked for, so its memory may be reused. */
export type Scorer<Note> =
  | {
      readonly folds: InnerFolds;
      /** For each choice, the held-out rows' predictions, laid out as by `Fitted.predictPath`. */
      predict(task: FoldTask): Iterable<Answer<Matrix, Note>>;
    }
  | {
      readonly folds: InnerFolds;
      /** The same for each fold, from a method whose folds share the work on one choice. */
      predictFolds(
        task: ChoiceTask & { readonly heldOut: readonly Int32Array[] },
      ): Iterable<Answer<Matrix, Note>>;
    }
  | {
      readonly folds: InnerFolds;
      /** For each choice, a loss of the method's own: held-out rows × positions, Infinity where there is no model. */
      loss(task: FoldTask): Iterable<Answer<Matrix, Note>>;
      /** The share of the rows' weight, those of the largest losses, that the mean leaves out. Default 0. */
      readonly trim?: number;
    }
  | {
      /** A score for each position that needs no folds, such as BIC or GCV; Infinity where there is no model. */
      criterion(task: ChoiceTask): Answer<ArrayLike<number>, Note>;
    };

export type Tuning<Note = undefined> = Space & Scorer<Note>;

export interface Trial {
  readonly choice: Choice;
  /** One for each position. For predictions: RMSECV over deviation, averaged over the responses. */
  readonly scores: readonly number[];
}

/** The least score at each value of one grid, simplest first. */
export interface Profile {
  readonly values: readonly number[];
  readonly scores: readonly number[];
}

export interface TuningResult<Note = undefined> extends Trial {
  /** The best position on the path, from 1, and its score: Infinity if no choice gave a model. */
  readonly position: number;
  readonly score: number;
  /** The path's values, as far as it was extended, or its counts. */
  readonly path: readonly number[];
  /** The best choice for each position. One that no choice could score takes that of the one before. */
  readonly winners: readonly Choice[];
  /** Everything that was tried, simplest first. */
  readonly trials: readonly Trial[];
  /** By the grid's name. */
  readonly profiles: Readonly<Record<string, Profile>>;
  /** The winner's, one for each fold; a criterion has one. */
  readonly notes: readonly Note[];
  /** For a best value at an end of its grid. */
  readonly warnings: readonly Warning[];
}
