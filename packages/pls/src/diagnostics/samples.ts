import { type MatrixInput, type Model, SettingError, type SpectraInput } from "@foldwise/core";
import type { ConfidenceOptions } from "./fit-of.js";

export interface DiagnoseOptions extends ConfidenceOptions {
  /** These are the rows that the model was fitted to, which have tighter limits than new ones. Default false. */
  readonly training?: boolean;
}

/** Which limits a sample exceeds. */
export type SampleFlag = "none" | "t2" | "q" | "both";

/** The part of a `Diagnosis` that holds the distances; that type describes the fields. */
export interface SampleDiagnostics {
  readonly components: number;
  readonly confidence: number;
  readonly leverage: Float64Array;
  readonly t2: Float64Array;
  readonly q: Float64Array;
  readonly limits: {
    readonly leverage: number | null;
    readonly t2: number | null;
    readonly q: number | null;
  };
  readonly flags: readonly SampleFlag[];
}

/** `model.diagnose` as a function, for a model of any method. */
export function diagnoseSamples(
  model: Model,
  spectra: MatrixInput | SpectraInput,
  options: DiagnoseOptions = {},
): SampleDiagnostics {
  if (typeof model?.diagnose !== "function") throw new SettingError("Diagnostics need a fitted model.");
  const { components, confidence, training, interpolate } = options;
  return model.diagnose(spectra, { components, confidence, training, interpolate });
}
