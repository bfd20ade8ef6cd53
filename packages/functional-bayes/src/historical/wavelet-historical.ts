import { defineEstimator, type Method, type Plugin } from "@foldwise/core";
import { piecewiseFit, readLinearPath } from "@foldwise/core/toolkit";
import { readFindings } from "./findings.js";
import { fitHistorical, fitHistoricalMoments } from "./fit-historical.js";
import { historicalFitted, type WaveletHistoricalFitted } from "./fitted.js";
import { gridOf } from "./grid.js";
import { checkHistorical, HISTORICAL_SPECS, type WaveletHistoricalSettings } from "./settings.js";

/** Meyer, Malloy and Coull (2021). */
export const waveletHistorical: Plugin<
  WaveletHistoricalSettings,
  Method<WaveletHistoricalFitted>
> = defineEstimator({
  name: "wavelet-historical",
  summary: "Bayesian regression of a curve on the past and present of another, in wavelet packets",
  countsRows: () => true,
  module: import.meta.url,
  settings: HISTORICAL_SPECS,
  check: checkHistorical,
  ...piecewiseFit(fitHistorical),
  fitMoments: fitHistoricalMoments,
  fitsFromMoments: ({ packetShare }) => packetShare !== undefined,
  restore(settings, saved, context) {
    const grid = gridOf(context, context.variables, context.responses);
    const findings = readFindings(saved.object("findings"), grid);
    const path = readLinearPath(saved, context);
    return historicalFitted(path, saved.number("packetShare"), findings, grid, settings, context.backend);
  },
});
