import type { AlignOptions, DataInput, Model, Plugin, Warning } from "@foldwise/core";
import type {
  Assessment,
  Candidate,
  CrossValidation,
  EngineOptions,
  Splitter,
  TestAssessment,
} from "@foldwise/validate";

export interface AutoOptions extends EngineOptions, AlignOptions {
  /** Keep to members that collapse to coefficients on the raw spectrum. Default false. */
  readonly linear?: boolean;
  /** The response is a class. Default: true if `y` holds texts. */
  readonly classes?: boolean;
  /** Further members, each with every model on its path, as `searchSpace` lists them. */
  readonly members?: readonly Candidate[];
  /** The steps and methods that `members` name. Those of the default members are known already. */
  readonly plugins?: readonly Plugin[];
  /** Default: one sample at a time up to 100 samples, then ever fewer folds, and 10 from 600 on. They follow from the rows' values, not their order. */
  readonly folds?: Splitter;
  /** Of the default folds and of the blending. Default 1. */
  readonly seed?: number;
  /** Outer folds, on each of whose training sets everything is done again; true for 5. */
  readonly nested?: Splitter | boolean;
  /** Rows kept apart, on which the model is assessed. `interpolate` applies to them. */
  readonly test?: DataInput;
}

/** A row whose reference value is far from what all the good models predict of it. */
export interface Suspect {
  /** Its index in the data, and its name or else "row N". */
  readonly row: number;
  readonly sample: string;
  readonly measured: number;
  readonly predicted: number;
  /** What its weight was multiplied by. */
  readonly weight: number;
}

export interface ResponseBlend {
  /** The response, or "class". */
  readonly response: string;
  /** Models that were cross-validated. */
  readonly tried: number;
  /** False if the blend predicted no better than plain PLS, which then stands in its place. */
  readonly blended: boolean;
  /** The count of plain PLS on the raw spectra. */
  readonly plainComponents: number;
  /** Heaviest first. The weights sum to 1 or less, and the mean response has the rest. */
  readonly members: readonly (Candidate & { readonly weight: number; readonly description: string })[];
  readonly suspects: readonly Suspect[];
}

export interface AutoResult {
  /** A blend, or a plain PLS model if there is one response and blending bought nothing. */
  readonly model: Model;
  /** Rows, and the samples that they are of. */
  readonly samples: number;
  readonly distinctSamples: number;
  readonly responses: readonly string[];
  /** The description of the folds. */
  readonly split: string;
  /** One for each response; classes have one. */
  readonly blends: readonly ResponseBlend[];
  /**
   * Each row is predicted by members that were not fitted to it, with weights that were chosen without it. Up to 100
   * samples it is `nested`: the members themselves were chosen without that row too.
   */
  readonly estimate: Assessment & { readonly split: string; readonly nested: boolean };
  /** The same without the rows that are suspect in each response; null if there are none. */
  readonly withoutSuspects: { readonly rmse: number[] } | null;
  /** Plain PLS in the same folds, with its count chosen without each of them. */
  readonly plain: Assessment;
  readonly nested: (Assessment & { readonly split: string }) | null;
  /** Plain PLS in the folds of `nested`. */
  readonly plainNested: Assessment | null;
  readonly test: TestAssessment | null;
  /** Plain PLS on the test set. */
  readonly plainTest: Assessment | null;
  /** For a report: the predictions behind `estimate` or, of a plain PLS model, those of each of its counts. */
  readonly validation: CrossValidation;
  readonly warnings: readonly Warning[];
}
