import { linearFitted, readLinearPath } from "@foldwise/core/toolkit";
import { transpose } from "@foldwise/linalg";
import { cholesky, solveFactoredRows } from "@foldwise/linalg/toolkit";
import { computeMoments } from "@foldwise/moments";
import { defineTunedEstimator } from "@foldwise/validate";

function fitMoments({ penalty }, { xtx, xty, x, y }, { backend }) {
  const system = { ...xtx, data: xtx.data.map((value, i) => (i % (xtx.rows + 1) ? value : value + penalty)) };
  const slopes = transpose(xty);
  solveFactoredRows(cholesky(system, backend), slopes, backend);
  return linearFitted({ xOffset: x.mean, yOffset: y.mean, slopes }, backend);
}

export const definition = {
  name: "tuned-ridge",
  summary: "Ridge regression",
  module: import.meta.url,
  settings: { penalty: { type: "number", min: 0, summary: "Ridge" } },
  tuning: { penalty: { values: [1000, 100, 10, 1, 0.1, 0.01] } },
  fit: (settings, data, context) => fitMoments(settings, computeMoments(data), context),
  fitMoments,
  restore: (_, saved, context) => linearFitted(readLinearPath(saved, context), context.backend),
};

export const tunedRidge = defineTunedEstimator(definition);

/** Never returns, and never looks at the signal. */
export const endless = defineTunedEstimator({
  ...definition,
  name: "endless",
  fitMoments: undefined,
  fit() {
    for (;;);
  },
});
