import type { Backend, Matrix, MatrixInput } from "@foldwise/linalg";
import type { TaskOptions } from "../progress.js";
import type { DataInput, Labels, Layout, Spectra, SpectraInput } from "./data.js";
import type { Description } from "./description.js";
import type { Diagnosis, ModelSpace, Offers, VariableImportance } from "./diagnostics.js";
import type { Estimator, Fitted, PredictionInterval } from "./estimator.js";
import type { Intake } from "./intake.js";
import type { Moments } from "./moments.js";
import type { Accepts } from "./plugin.js";
import type { Preprocessor } from "./preprocessor.js";
import type { State } from "./state.js";
import type { Warning } from "./warning.js";

/** A fit is synchronous: the methods that run long report their progress, and look at the signal each time they do. */
export interface FitOptions extends TaskOptions {
  /** Default: WebAssembly SIMD. */
  readonly backend?: Backend;
}

export interface FitMomentsOptions
  extends FitOptions,
    Pick<DataInput, "axis" | "variableNames" | "parts" | "responses" | "responseParts"> {
  /** Columns of the raw spectra, if a step changes their number and there is no axis to tell it. */
  readonly variables?: number;
  /** What each step learned, if any is not row-wise; `{}` for one that is. */
  readonly learned?: readonly State[];
}

/** Steps and an estimator, not yet fitted. An estimator plugin returns one without steps. */
export interface Method<F extends Fitted = Fitted> {
  readonly steps: readonly Preprocessor[];
  readonly estimator: Estimator<F>;
  /** Of X, what its first stage takes; of Y, what its estimator does. */
  readonly accepts: Accepts & Intake & { readonly classifies: boolean };
  fit(data: DataInput, options?: FitOptions): Model<F>;
  /** From the moments of rows that the steps have already been applied to. */
  fitMoments(moments: Moments, options?: FitMomentsOptions): Model<F>;
}

export interface AlignOptions {
  /** Interpolate spectra that lack some of the model's points linearly onto them. Default: false, which refuses them. */
  readonly interpolate?: boolean;
}

export interface PredictOptions extends AlignOptions {
  /** From 0 (the training mean) to `maxComponents`. Default: the model's `components`. */
  readonly components?: number;
}

export interface DiagnosisOptions extends PredictOptions {
  /** From 0.5 to 0.999999. Default 0.95. */
  readonly confidence?: number;
  /** These are the rows that the model was fitted to, which have tighter limits than new ones. Default false. */
  readonly training?: boolean;
}

/** Finished and read-only. Its layout is that of the raw spectra. */
export interface Model<F extends Fitted = Fitted> extends Pick<Layout, "variables">, Labels {
  readonly method: Method<F>;
  readonly responses: readonly string[];
  /** The training mean of each response: the prediction with 0 components. */
  readonly responseMeans: Float64Array;
  /** What each step learned; empty for row-wise ones. */
  readonly learned: readonly State[];
  /** What the estimator learned, in terms of the preprocessed spectra. */
  readonly fitted: F;
  /** The count that `predict` uses by default. */
  readonly components: number;
  readonly maxComponents: number;
  readonly warnings: readonly Warning[];
  /** Texts that are saved with the model and mean nothing to it: an instrument, a date, a unit. */
  readonly metadata: Readonly<Record<string, string>>;
  /** The components that `diagnose` measures in, with their loadings; or why there are none. */
  readonly space: ModelSpace;
  /** N × M. Give `{ x, axis }` or `{ x, variableNames }` to have the model's columns picked out by value or by name. */
  predict(spectra: MatrixInput | SpectraInput, options?: PredictOptions): Matrix;
  /** Bounds for `predict`, from a method that has them. `confidence` defaults to 0.95. */
  predictInterval(
    spectra: MatrixInput | SpectraInput,
    options?: PredictOptions & { readonly confidence?: number },
  ): PredictionInterval;
  /** Each spectrum's class, for a method that classifies. */
  classify(spectra: MatrixInput | SpectraInput, options?: PredictOptions): string[];
  /** The spectra as the estimator sees them. */
  transform(spectra: MatrixInput | SpectraInput, options?: AlignOptions): Spectra;
  /** Which of the diagnostics it has. Asking for another is a `SettingError`. */
  offers(): Offers;
  /** How unlike the training spectra each raw spectrum is. `components` has no effect on principal components. */
  diagnose(spectra: MatrixInput | SpectraInput, options?: DiagnosisOptions): Diagnosis;
  /** K × M, for the preprocessed variables, from a fit that is a `LinearFitted`. */
  coefficients(options?: Pick<PredictOptions, "components">): Matrix;
  /** For one `response`, by name or by its index from 0. Default: all together. */
  importance(
    options?: Pick<PredictOptions, "components"> & { readonly response?: string | number },
  ): VariableImportance;
  /** What the estimator, at the default count, and the steps have to show; null if nothing. */
  describe(): Description | null;
  /** The same model with these entries added to its metadata. */
  withMetadata(entries: Readonly<Record<string, string>>): Model<F>;
  /** The same model with another default count. */
  withComponents(components: number): Model<F>;
  /**
   * The same model behind more row-wise steps, which must turn spectra on `axis` (default: the model's own) into
   * those it was fitted to. This is how a model moves to another instrument.
   */
  withInputSteps(steps: readonly Preprocessor[], options?: Pick<SpectraInput, "axis">): Model<F>;
}
