import { definePreprocessor, type Plugin, type Preprocessor } from "@foldwise/core";
import { singleAxis } from "@foldwise/core/toolkit";
import { defaultBackend, transpose } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { checkPenalties } from "../settings.js";
import { analyse, PCA_SETTINGS, type PenalizedPcaSettings } from "./analysis.js";

const MOST_DRAWN = 5;

/** Replaces each spectrum by its scores on smooth principal directions, learned from the training rows. */
export const penalizedPca: Plugin<PenalizedPcaSettings, Preprocessor> = definePreprocessor({
  name: "penalized-pca",
  kind: "learned",
  summary: "Scores on smooth principal directions",
  module: import.meta.url,
  settings: PCA_SETTINGS,
  check: checkPenalties,
  learn(settings, training) {
    const { penalty, offset, directions, variances, warnings } = analyse(training, settings, {
      backend: defaultBackend(),
    });
    return {
      penalty,
      offset,
      directions,
      variances,
      warnings: warnings.map(({ code, message }) => ({ code, message })),
    };
  },
  prepare(settings, { variables, axis }, learned) {
    const offset = learned.vector("offset", variables);
    const count = learned.vector("variances").length;
    if (count === 0) learned.fail("variances", "expected 1 or more numbers, found none.");
    const { data } = transpose(learned.matrix("directions", variables, count));
    const penalty = learned.number("penalty");
    return {
      output: { variables: count, axis: null },
      warnings: learned
        .objects("warnings")
        .map((saved) => ({ code: saved.text("code"), message: saved.text("message") })),
      describe: () => ({
        facts: [
          {
            label: settings.penalty === undefined ? "Penalty, by inner cross-validation" : "Penalty",
            value: penalty,
          },
          { label: "Scores", value: count },
        ],
        charts: [
          {
            title: "Smooth principal directions",
            x: { label: axis ? "Axis" : "Variable", values: singleAxis({ axis, parts: null }, variables) },
            yLabel: "Weight",
            series: Array.from({ length: Math.min(count, MOST_DRAWN) }, (_, a) => ({
              name: `Direction ${a + 1}`,
              values: data.subarray(a * variables, (a + 1) * variables),
            })),
          },
        ],
      }),
      apply(row, out) {
        for (let k = 0; k < variables; k++) row[k] -= offset[k];
        for (let a = 0; a < count; a++) out[a] = dot(data, a * variables, row, 0, variables);
      },
    };
  },
});
