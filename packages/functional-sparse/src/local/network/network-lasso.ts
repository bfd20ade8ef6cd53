import { defineEstimator, type Method, type Plugin } from "@foldwise/core";
import { piecewiseFit } from "@foldwise/core/toolkit";
import { penaltyLabels } from "../../path/grids.js";
import { columnsFor } from "./columns.js";
import { createFitted, type NetworkLassoFitted } from "./fitted.js";
import { checkNetworkSettings, fusionsOf, NETWORK_SETTINGS, type NetworkLassoSettings } from "./settings.js";
import { readNetwork } from "./state.js";
import { tunedPath } from "./tuned-path.js";

/** Every node of a graph has its own sparse effect curves, and neighbours are pulled to the same ones. */
export const networkLasso: Plugin<NetworkLassoSettings, Method<NetworkLassoFitted>> = defineEstimator({
  name: "network-lasso",
  summary: "Curves from scalars, with effects that differ between clusters of a graph",
  module: import.meta.url,
  accepts: { newLevels: true, responseGaps: true },
  settings: NETWORK_SETTINGS,
  hasCoefficients: false,
  check: checkNetworkSettings,
  maxComponents: (settings: NetworkLassoSettings) => fusionsOf(settings).values.length,
  pathLabels: (settings) => penaltyLabels(fusionsOf(settings).values, "Fusion"),
  ...piecewiseFit(function* (settings: NetworkLassoSettings, data, context) {
    const columns = columnsFor(settings, context, data.x.columns);
    return createFitted(settings, columns, yield* tunedPath(settings, columns, data, context), context);
  }),
  restore(settings, saved, context) {
    const columns = columnsFor(settings, context, context.variables);
    return createFitted(settings, columns, readNetwork(saved, columns, context), context);
  },
});
