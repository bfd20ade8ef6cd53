// Steps that replace a sample's curves by a few scores, for a second method to work on.
import {
  DataError,
  type DataSet,
  definePreprocessor,
  type Plugin,
  type Preprocessor,
  type PreprocessorDefinition,
  type State,
} from "@foldwise/core";
import { hasGaps, trainingRows } from "@foldwise/core/toolkit";
import { defaultBackend, zeros } from "@foldwise/linalg";
import { dot } from "@foldwise/linalg/toolkit";
import { endingWarnings, fromRows, ikpls, maxComponents } from "@foldwise/pls/toolkit";
import { principalFactors } from "./principal.js";
import { weighProblem } from "./problem.js";
import { quadratureFor } from "./quadrature.js";
import { centredScaling, checkQuadrature, QUADRATURE_SETTINGS, type QuadratureSettings } from "./settings.js";

export interface FunctionalScoresSettings extends QuadratureSettings {
  /** Default 5. */
  readonly components: number;
}

function learnScores(
  settings: FunctionalScoresSettings,
  training: DataSet,
  solve: typeof principalFactors,
): State {
  const { x, y } = training;
  const scaling = centredScaling(settings);
  const size = { samples: trainingRows(training).length, variables: x.columns, responses: y.columns };
  const count = maxComponents({ ...settings, ...scaling }, { ...size, description: "the training set" });
  const backend = defaultBackend();
  const problem = weighProblem(
    fromRows(training, scaling, backend),
    quadratureFor(training, settings).factors,
  );
  const { rotations, reached } = solve(problem, count, backend);
  const data = rotations.data.map((value, at) => value / problem.x.divisor[at % x.columns]);
  return { mean: problem.x.offset, reached, toScores: { ...rotations, data } };
}

const shared: Omit<
  PreprocessorDefinition<FunctionalScoresSettings> & { kind: "learned" },
  "name" | "summary" | "learn"
> = {
  kind: "learned",
  module: import.meta.url,
  accepts: { parts: true },
  settings: {
    components: { type: "integer", min: 1, default: 5, summary: "Scores to give" },
    ...QUADRATURE_SETTINGS,
  },
  check: checkQuadrature,
  prepare({ components }, { variables }, learned) {
    const mean = learned.vector("mean", variables);
    const reached = learned.integer("reached", 0, components);
    const { data } = learned.matrix("toScores", reached, variables);
    return {
      output: { variables: components, axis: null },
      warnings: endingWarnings({ reached, doubtful: 0 }, components, false).map(({ code }) => ({
        code,
        message: `The data were used up after ${reached} of ${components} components; the other scores are 0.`,
      })),
      apply(row, out) {
        for (let k = 0; k < variables; k++) row[k] -= mean[k];
        for (let a = 0; a < components; a++)
          out[a] = a < reached ? dot(data, a * variables, row, 0, variables) : 0;
      },
    };
  },
};

/** The scores of `functionalPls`. They depend on the response, and are learned again in every fold. */
export const functionalPlsScores: Plugin<FunctionalScoresSettings, Preprocessor> = definePreprocessor({
  ...shared,
  name: "functional-pls-scores",
  summary: "Scores on the components of functional PLS",
  learn(settings, training) {
    if (hasGaps(training.y)) throw new DataError("functional-pls-scores needs responses without gaps.");
    return learnScores(settings, training, ikpls);
  },
});

/** The scores of `functionalPcr`. They never depend on the response. */
export const functionalPcaScores: Plugin<FunctionalScoresSettings, Preprocessor> = definePreprocessor({
  ...shared,
  name: "functional-pca-scores",
  summary: "Scores on functional principal components, of all predictors together",
  learn: (settings, training) =>
    learnScores(
      settings,
      { ...training, y: zeros(training.x.rows, 1), responseParts: null },
      principalFactors,
    ),
});
