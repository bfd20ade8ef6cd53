import type { DataInput, Model, Warning } from "@foldwise/core";
import type { CountSource, CrossValidation, SearchResult } from "@foldwise/validate";

/** What a reader needs to repeat the run. The model's steps and the folds are listed without being given here. */
export interface ReportSettings {
  /** A command line. */
  readonly command?: string;
  /** Shown in order, by name. */
  readonly values?: Readonly<Record<string, string | number | boolean>>;
}

export interface ReportInput {
  readonly title: string;
  /** What the model was fitted to and cross-validated on. */
  readonly data: DataInput;
  /** The report describes it at its own count, `model.components`. */
  readonly model: Model;
  /** Of the model's method, with its predictions kept. */
  readonly validation: CrossValidation;
  /** The search that the model won. */
  readonly search?: SearchResult | null;
  /** The test set, to be plotted: the one that the search was given, or any other. */
  readonly test?: DataInput | null;
  /** Interpolate a test set that lacks some of the model's points. Default: false. */
  readonly interpolate?: boolean;
  /** The model's count was given, not chosen by the cross-validation. Default: true if the two differ. */
  readonly countGiven?: boolean;
  /** Who set the count, as `settleCount` says. It takes the place of `countGiven`. */
  readonly countBy?: CountSource;
  readonly settings?: ReportSettings;
  /** Such as "nm" or "cm-1". */
  readonly axisUnit?: string | null;
  /** Shown beside those of the model, the validation and the search. */
  readonly warnings?: readonly Warning[];
}
