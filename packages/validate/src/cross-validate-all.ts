import { type DataInput, type Method, pipeline, SettingError, toDataSet } from "@foldwise/core";
import { layoutOf } from "@foldwise/core/toolkit";
import { acceptedByAny } from "./search/entries.js";
import { evaluateAll } from "./search/evaluate.js";
import { createChainSplitter } from "./shared/chains.js";
import { designStudy } from "./study.js";
import { stage } from "./threads/runner.js";
import type { CrossValidateOptions, CrossValidation } from "./types.js";

/**
 * Cross-validates any methods on the same folds, sharing their work as a search does. Each gives its result, with its
 * out-of-fold predictions, or the reason why it failed. Warnings about the folds themselves are left to the caller.
 */
export async function crossValidateAll(
  methods: readonly Method[],
  input: DataInput,
  options: CrossValidateOptions = {},
): Promise<(CrossValidation | { readonly error: string })[]> {
  if (!Array.isArray(methods))
    throw new SettingError("The methods must be an array, such as [pls(), pcr()].");
  const checked = methods.map((method) => pipeline([], method));
  if (checked.length === 0) return [];
  const data = toDataSet(input, acceptedByAny(checked));
  const design = designStudy(data, { ...options, onProgress: undefined }, false);
  const advance = stage(options.onProgress, "candidates", checked.length);
  const outcomes = await evaluateAll(checked, data, design, createChainSplitter(layoutOf(data)), advance);
  return outcomes.map((outcome) => (typeof outcome === "string" ? { error: outcome } : outcome));
}
