import { definePreprocessor, type Plugin, type Preprocessor } from "@foldwise/core";
import { defaultBackend, transpose } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { checkPenalties } from "../settings.js";
import { analyse, PCA_SETTINGS, type PenalizedPcaSettings } from "./analysis.js";

/** Replaces each spectrum by its scores on smooth principal directions, learned from the training rows. */
export const penalizedPca: Plugin<PenalizedPcaSettings, Preprocessor> = definePreprocessor({
  name: "penalized-pca",
  kind: "learned",
  summary: "Scores on smooth principal directions",
  module: import.meta.url,
  settings: PCA_SETTINGS,
  check: checkPenalties,
  learn(settings, training) {
    const { penalty, offset, directions, variances, warnings } = analyse(
      training,
      settings,
      defaultBackend(),
    );
    const messages = warnings.map(({ message }) => message);
    return { penalty, offset, directions, variances, warnings: messages };
  },
  prepare(_settings, { variables }, learned) {
    const offset = learned.vector("offset", variables);
    const count = learned.vector("variances").length;
    if (count === 0) learned.fail("variances", "expected 1 or more numbers, found none.");
    const { data } = transpose(learned.matrix("directions", variables, count));
    return {
      output: { variables: count, axis: null },
      apply(row, out) {
        for (let k = 0; k < variables; k++) row[k] -= offset[k];
        for (let a = 0; a < count; a++) out[a] = dot(data, a * variables, row, 0, variables);
      },
    };
  },
});
