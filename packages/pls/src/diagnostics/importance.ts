// Which of the K preprocessed variables matter.
import type { Model, PredictOptions } from "@foldwise/core";
import { type Matrix, transpose, zeros } from "@foldwise/linalg";
import { fitOf } from "./fit-of.js";
import { selectivityOf } from "./offered.js";

export interface VipOptions extends PredictOptions {
  /** One response, by name or by its index from 0. Default: all together. */
  readonly response?: string | number;
}

/**
 * Variable importance in projection: √(K·Σ sₐwₖₐ² / Σ sₐ), where sₐ is the sum of squares of Y, or of one response,
 * that component a explains. The squares average 1. All 0 with no components.
 */
export function vip(model: Model, options: VipOptions = {}): Float64Array {
  const { components } = fitOf(model, options);
  return model.importance({ components, response: options.response }).vip;
}

/**
 * K × M: each variable's sum of squares along the fitted response, over the rest of it. 0 for a constant variable
 * or with no components, and at most 1/ε where nothing is left over.
 */
export function selectivityRatio(model: Model, options: PredictOptions = {}): Matrix {
  const fit = fitOf(model, options);
  const ratios = zeros(fit.yLoadings.columns, fit.loadings.columns);
  for (let m = 0; m < ratios.rows; m++) ratios.data.set(selectivityOf(fit, fit.used, m), m * ratios.columns);
  return transpose(ratios);
}
