import type { Method, Plugin } from "@foldwise/core";
import { defineMethod } from "../method/define-method.js";
import { componentSettings, iterationSetting } from "../method/settings.js";
import { toPath } from "../method/warnings.js";
import type { BasisFitted, DetailedFitted, IterativeSettings } from "../types.js";
import { envelopePath } from "./envelope-path.js";
import { estimateEnvelopes } from "./estimate.js";
import { envelopeGeometry, envelopeLimit } from "./geometry.js";

/** `objective` is J(Γ) = ln|ΓᵀMΓ| + ln|ΓᵀS⁻¹Γ|, with S the covariance of X and M that of X given Y. */
export type EnvelopeFitted = BasisFitted & DetailedFitted<{ readonly objective: number }>;

const USUAL_COUNT = 10;

export const envelopePls: Plugin<IterativeSettings, Method<EnvelopeFitted>> = defineMethod<
  IterativeSettings,
  EnvelopeFitted
>({
  name: "envelope-pls",
  summary: "Envelope PLS: the maximum-likelihood subspace of X, for more rows than variables",
  settings: { ...componentSettings(USUAL_COUNT), maxIterations: iterationSetting(2000) },
  usualCount: USUAL_COUNT,
  limit: envelopeLimit,
  basis: "each",
  details: { objective: "Envelope objective" },
  prepare(training, { maxIterations }) {
    const geometry = envelopeGeometry(training);
    return ({ count, rough }) =>
      geometry
        ? envelopePath(
            training,
            geometry,
            estimateEnvelopes(training, geometry, { count, rough, maxIterations }),
            count,
          )
        : toPath([], count);
  },
});
