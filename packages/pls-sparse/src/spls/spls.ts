import { type Method, type Plugin, SettingError } from "@foldwise/core";
import { endingWarnings } from "@foldwise/pls/toolkit";
import { defineMethod } from "../method/define-method.js";
import { componentSettings, iterationSetting, rankLimit } from "../method/settings.js";
import type { DetailedFitted, IterativeSettings, SparseFitted } from "../types.js";
import { type GrownStep, growModels } from "./grow.js";

export interface SplsSettings extends IterativeSettings {
  /** η, from 0 (SIMPLS) to below 1. If left out, inner folds choose among 0.1, 0.2, …, 0.9 for each count. */
  readonly sparsity?: number;
  /**
   * What the next direction is sought in. "responses" (the default): the covariances of X with the residuals.
   * "loadings": XᵀY, with the active variables' rows projected off the loadings.
   */
  readonly deflation: "responses" | "loadings";
}

export type SplsFitted = SparseFitted & DetailedFitted<{ readonly sparsity: number }>;

const USUAL_COUNT = 20;

/** Chun and Keleş's sparse PLS. */
export const spls: Plugin<SplsSettings, Method<SplsFitted>> = defineMethod<SplsSettings, SplsFitted>({
  name: "spls",
  summary: "Sparse PLS: SIMPLS on the variables that thresholded directions select",
  settings: {
    ...componentSettings(USUAL_COUNT),
    sparsity: {
      type: "number",
      min: 0,
      max: 1,
      summary: "Threshold, as a share of the largest weight; tuned if not given",
    },
    deflation: {
      type: "choice",
      choices: ["responses", "loadings"],
      default: "responses",
      summary: "What is taken from XᵀY between directions",
    },
    maxIterations: iterationSetting(100),
  },
  check({ sparsity }) {
    if (sparsity === 1)
      throw new SettingError("sparsity must be below 1, which would select nothing; received 1.");
  },
  usualCount: USUAL_COUNT,
  limit: rankLimit,
  prefersRows: true,
  tuned: { name: "sparsity", values: [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1], limits: [0.1, 0.9] },
  selects: "variables",
  details: { sparsity: "Sparsity" },
  prepare:
    (training, settings) =>
    ({ count, values }) => {
      const steps: GrownStep[] = [];
      let reached = 0;
      for (const sparsity of new Set(values)) {
        const grown = growModels(training, { ...settings, sparsity }, values.lastIndexOf(sparsity) + 1);
        for (const [index, value] of values.entries()) {
          if (value !== sparsity || grown.length === 0) continue;
          steps[index] = grown[Math.min(index, grown.length - 1)];
          if (index < grown.length || steps[index] !== steps[index - 1])
            reached = Math.max(reached, index + 1);
        }
      }
      const doubtful = 1 + steps.findIndex((step) => step.doubtful);
      return {
        steps: steps.slice(0, reached),
        warnings: endingWarnings({ reached, doubtful }, count, !training.rows),
      };
    },
});
