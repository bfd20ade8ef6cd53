// The steps that cv, fit and search share.
import type { DataInput, Method, Model, Warning } from "@foldwise/core";
import type { ReportInput } from "@foldwise/report";
import {
  type CountSource,
  type CrossValidation,
  fitAsync,
  fitStreamed,
  type SearchResult,
} from "@foldwise/validate";
import type { Loaded } from "./data.js";
import type { Engine } from "./engine.js";
import type { DataFlags, MethodFlags, ValidationFlags } from "./options/groups.js";
import { saveTo } from "./output/write.js";

export interface CalibrationFlags<Text = string> extends DataFlags, MethodFlags<Text>, ValidationFlags {
  readonly report?: string;
}

export interface Calibration {
  readonly files: readonly string[];
  readonly loaded: Loaded;

  readonly model: Model;
  readonly validation: CrossValidation;
  readonly search?: SearchResult;
  readonly auto?: ReportInput["auto"];
  readonly test?: DataInput;
  readonly interpolate?: boolean;
  readonly countBy?: CountSource;
  readonly warnings: readonly Warning[];
}

export async function fitModel(
  method: Method,
  { data }: Loaded,
  { backend, threads, onProgress }: Engine,
): Promise<Model> {
  return "x" in data
    ? fitAsync(method, data, { backend, threads, onProgress })
    : fitStreamed(method, data, { backend, threads, onProgress });
}

/** A method with no path to choose from. Its user wants that model, even where the mean predicts as well. */
export function hasOneModel({ method, maxComponents }: Model): boolean {
  return maxComponents === 1 && !("components" in method.estimator.info.settings);
}

/** Those that concern only higher counts than the model's are left out. */
export function warningsAtCount(model: Model): Warning[] {
  return model.warnings.filter(({ components = 0 }) => components <= model.components);
}

/** `--x` and `--value-column` are kept, so that `predict` takes the same part of a new file. */
export function writeModel(
  path: string,
  model: Model,
  { axisUnit }: Loaded,
  { x, valueColumn }: DataFlags,
): Promise<void> {
  const narrowsCurve = model.axis || (model.parts?.[0].kind === "curve" && /^[^a-z]*:/i.test(String(x)));
  const metadata = {
    ...(axisUnit ? { axisUnit } : {}),
    ...(x && narrowsCurve ? { x: String(x) } : {}),
    ...(valueColumn ? { valueColumn: String(valueColumn) } : {}),
  };
  return saveTo(path, model.withMetadata(metadata));
}
