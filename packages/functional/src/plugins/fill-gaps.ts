import { definePreprocessor, type Plugin, type Preprocessor } from "@foldwise/core";
import { singleAxis } from "@foldwise/core/toolkit";
import { faceWithGaps } from "../face/gaps.js";
import { splineSpace } from "../face/spline-space.js";
import { defaultMethod, requireVariance } from "../fpca/analyse.js";
import { readRounds, readWarnings, warningsOf, warningsState } from "../fpca/analysis.js";
import { roundFacts } from "../fpca/describe.js";
import { curvesIn } from "../fpca/input.js";
import { gapFiller, priorState, readPrior } from "../fpca/prior.js";
import { checkFpcaSettings, FPCA_SETTINGS, GAP_SETTINGS, SPLINE_SETTINGS } from "../fpca/settings.js";
import type { FpcaSettings, GapSettings, SplineSettings } from "../fpca/types.js";
import { pace } from "../sparse/pace.js";

export interface FillGapsSettings
  extends SplineSettings,
    GapSettings,
    Pick<FpcaSettings, "bandwidth" | "meanBandwidth"> {
  /** Default: "face", or "pace" if more than half of the values are gaps. */
  readonly method?: "face" | "pace";
}

/** Measured values stay as they are. A gap gets its best linear prediction from them, under the training covariance. */
export const fillGaps: Plugin<FillGapsSettings, Preprocessor> = definePreprocessor<FillGapsSettings>({
  name: "fill-gaps",
  kind: "learned",
  summary: "Predicts each curve's gaps from its measured values, which it keeps",
  module: import.meta.url,
  accepts: { gaps: true },
  settings: {
    method: { type: "choice", choices: ["face", "pace"], summary: FPCA_SETTINGS.method.summary },
    ...GAP_SETTINGS,
    ...SPLINE_SETTINGS,
    bandwidth: FPCA_SETTINGS.bandwidth,
    meanBandwidth: FPCA_SETTINGS.meanBandwidth,
  },
  check: checkFpcaSettings,
  learn(settings, training) {
    const [rows] = curvesIn(training, training.weights);
    const { method = defaultMethod(rows) } = settings;
    const fit = method === "face" ? faceWithGaps(splineSpace(rows.axis, settings), rows, settings) : null;
    const { prior, warnings } = fit ? { prior: fit.prior(), warnings: [] } : pace(rows, settings);
    requireVariance(prior.variances);
    return {
      method,
      prior: priorState(prior),
      iterations: fit?.iterations ?? 0,
      converged: fit?.converged ?? true,
      ...warningsState(warnings),
    };
  },
  prepare(_settings, { variables, axis }, learned) {
    const prior = readPrior(learned.object("prior"));
    const rounds = readRounds(learned);
    const facts = [
      { label: "Method", value: learned.text("method").toUpperCase() },
      { label: "Components that fill gaps", value: prior.variances.length },
      { label: "Variance taken for noise", value: prior.noiseVariance },
      ...roundFacts(rounds),
    ];
    return {
      warnings: warningsOf({ ...rounds, warnings: readWarnings(learned) }),
      describe: () => ({ facts }),
      apply: gapFiller(prior, singleAxis({ axis, parts: null }, variables)),
    };
  },
});
