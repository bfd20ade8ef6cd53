import { type Backend, SettingError } from "@foldwise/core";
import { defaultBackend } from "@foldwise/linalg";
import { blasBackend } from "@foldwise/linalg-blas";
import { type ComparisonOptions, kFold, labelledFolds, leaveOneOut, type Splitter } from "@foldwise/validate";
import type { ValidationFlags } from "./options/groups.js";
import type { FoldCount } from "./options/parsers.js";
import { showProgress } from "./output/progress.js";
import { warn } from "./output/warnings.js";

export function chooseBackend({ backend = "auto" }: ValidationFlags): Backend {
  if (backend === "wasm") return defaultBackend();
  try {
    return blasBackend();
  } catch (error) {
    const { message } = error as Error;
    if (backend === "blas") throw new SettingError(`--backend blas: ${message}`);
    if (process.env.FOLDWISE_BLAS)
      warn({ code: "BLAS_UNAVAILABLE", message: `FOLDWISE_BLAS is not used. ${message}` });
    return defaultBackend();
  }
}

export function chooseSplitter(
  { folds, mostFolds, split, seed, repeats }: ValidationFlags,
  foldLabels: readonly string[] | null,
): Splitter {
  if (foldLabels) return labelledFolds(foldLabels);
  if (folds !== "loo") return kFold({ folds, mostFolds, split, seed, repeats });
  if (repeats !== undefined && repeats > 1)
    throw new SettingError("Leave-one-out is the same every time, so --repeats cannot be used with it.");
  return leaveOneOut();
}

const OUTER_FOLDS = 5;

/** Of `--nested`. Rows with one fold label stay together in the outer folds too. */
export function outerSplitter(
  flags: ValidationFlags & { readonly nested?: FoldCount | true },
  foldLabels: readonly string[] | null,
): Splitter | undefined {
  const { nested } = flags;
  if (!nested) return undefined;
  if (foldLabels && nested !== true)
    throw new SettingError(
      "With --fold-column the outer folds are the labelled ones, so --nested takes no count.",
    );
  if (foldLabels && new Set(foldLabels).size < 3)
    throw new SettingError(
      "--nested with --fold-column needs 3 or more labels: one to hold out, and two for the inner folds.",
    );
  const folds = nested === true ? undefined : nested;
  return chooseSplitter({ ...flags, folds, mostFolds: OUTER_FOLDS, repeats: 1 }, foldLabels);
}

export type Engine = ComparisonOptions & { readonly folds: Splitter; readonly backend: Backend };

export function engineOptions(
  flags: ValidationFlags,
  backend: Backend,
  foldLabels: readonly string[] | null,
): Engine {
  const { select, route, threads } = flags;
  return {
    folds: chooseSplitter(flags, foldLabels),
    backend,
    select,
    route,
    threads,
    onProgress: showProgress,
  };
}
