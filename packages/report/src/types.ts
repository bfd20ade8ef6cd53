import type { DataInput, Model, Warning } from "@foldwise/core";
import type {
  Assessment,
  CountSource,
  CrossValidation,
  SearchResult,
  TestAssessment,
} from "@foldwise/validate";

/** What a reader needs to repeat the run. The model's steps and the folds are listed without being given here. */
export interface ReportSettings {
  /** A command line. */
  readonly command?: string;
  /** Shown in order, by name. */
  readonly values?: Readonly<Record<string, string | number | boolean>>;
}

/** What a report reads of the result of `auto`. */
interface AutoFindings {
  readonly blends: readonly { readonly tried: number; readonly blended: boolean }[];
  readonly withoutSuspects: { readonly rmse: readonly number[] } | null;
  readonly plain: Assessment;
  readonly nested: (Assessment & { readonly split: string }) | null;
  readonly plainNested: Assessment | null;
  readonly test: TestAssessment | null;
  readonly plainTest: Assessment | null;
  readonly warnings: readonly Warning[];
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
  /** The result of `auto`, if that made the model. */
  readonly auto?: AutoFindings | null;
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
