import type { Warning } from "@foldwise/core";

/** A chain of steps and an estimator, each in the text form that `--preprocess` and `--method` accept. */
export interface Candidate {
  readonly preprocess: string;
  readonly method: string;
}

export interface RankedCandidate extends Candidate {
  /** The count that the rule selected; the figures below are for that count. */
  readonly components: number;
  /** What that count stands for where it is not components, such as "penalty 0.01"; otherwise null. */
  readonly label: string | null;
  /** In the response's units; with several responses, the mean of RMSECV over deviation. */
  readonly rmsecv: number;
  /** For a classifier, which is ranked by this; otherwise null. */
  readonly balancedAccuracy: number | null;
  readonly route: string;
  readonly warnings: readonly Warning[];
}

export interface FailedCandidate extends Candidate {
  readonly error: string;
}

/** The errors on rows that took no part in any fit or any choice. Lists have one entry for each response. */
export interface Assessment {
  readonly samples: number;
  /** The model's; of response curves, the points that were measured, which may lie on another grid. */
  readonly responses: readonly string[];
  readonly rmse: number[];
  /** Mean of predicted − measured. */
  readonly bias: number[];
  /** For responses that are curves: the RMSE of each, pooled over its measured points. */
  readonly curves: readonly { readonly name: string; readonly rmse: number }[] | null;
  /** For a classifier; otherwise null. `confusion` is [measured][predicted]. */
  readonly classification: {
    readonly confusion: number[][];
    readonly accuracy: number;
    readonly balancedAccuracy: number;
  } | null;
}

export interface NestedAssessment extends Assessment {
  /** The outer splitter's description. */
  readonly split: string;
  /** The winner of each outer fold's own search. */
  readonly winners: readonly RankedCandidate[];
}

/** Plain data throughout. */
export interface SearchResult {
  readonly samples: number;
  readonly responses: readonly string[];
  /** The names of the response curves, if the responses are curves. */
  readonly curves: readonly string[] | null;
  /** The description of the folds that all candidates share. */
  readonly split: string;
  /** Best first. The winner's error is optimistic, because it was chosen for it. */
  readonly candidates: readonly RankedCandidate[];
  readonly failed: readonly FailedCandidate[];
  /** An honest estimate for the whole procedure, search included, if nested cross-validation was asked for. */
  readonly nested: NestedAssessment | null;
  /** The winner, fitted to all the data, on a test set if one was given. */
  readonly test: Assessment | null;
  readonly warnings: readonly Warning[];
}
