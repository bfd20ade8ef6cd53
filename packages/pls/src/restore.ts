import type { RestoreContext, Scaling, StateReader } from "@foldwise/core";
import { rowOf, transpose } from "@foldwise/linalg";
import type { TrainingSummary } from "./diagnostics/offered.js";
import type { Standardisation } from "./factor-model.js";
import { createFitted, type PlsFitted } from "./fitted.js";

export function restoreFitted(scaling: Scaling, saved: StateReader, context: RestoreContext): PlsFitted {
  const { variables, responses, maxComponents } = context;
  const reached = saved.integer("reached", 0, maxComponents);
  const fitted = createFitted(
    {
      x: readStandardisation(saved.object("x"), variables),
      y: readStandardisation(saved.object("y"), responses),
      yMean: saved.vector("yMean", responses),
      scoreSquares: readSizes(saved, "scoreSquares", reached, "positive"),
      yLoadings: saved.matrix("yLoadings", reached, responses),
      weights: saved.matrix("weights", reached, variables),
      loadings: saved.matrix("loadings", reached, variables),
      rotations: saved.matrix("rotations", reached, variables),
      training: readTraining(saved.object("training"), reached, context),
      warnings: [],
    },
    scaling,
    context,
  );
  checkCoefficients(saved, fitted, context);
  return fitted;
}

export function readStandardisation(saved: StateReader, length: number): Standardisation {
  const divisor = readSizes(saved, "divisor", length, "positive");
  return { offset: saved.vector("offset", length), divisor };
}

function readTraining(
  saved: StateReader,
  reached: number,
  { variables, responses }: RestoreContext,
): TrainingSummary {
  const weight = saved.number("weight");
  if (!(weight > 0)) saved.fail("weight", `expected a positive number, found ${weight}.`);
  const concentration = readSizes(saved, "concentration", reached + 1, "non-negative");
  const samples = saved.integer("samples", Math.max(2, reached));
  return {
    samples,
    ...(saved.has("distinctSamples") && { distinctSamples: saved.integer("distinctSamples", 1, samples) }),
    weight,
    xSquares: readSizes(saved, "xSquares", variables, "non-negative"),
    ySquares: readSizes(saved, "ySquares", responses, "non-negative"),
    concentration: () => concentration,
  };
}

export function readSizes(
  saved: StateReader,
  field: string,
  length: number,
  sign: "positive" | "non-negative",
): Float64Array {
  const sizes = saved.vector(field, length);
  const bad = sizes.findIndex((value) => (sign === "positive" ? value <= 0 : value < 0));
  if (bad >= 0) saved.fail(`${field}[${bad}]`, `expected a ${sign} number, found ${sizes[bad]}.`);
  return sizes;
}

/** Other programs read the coefficients and we read the factors: a file in which they disagree is damaged. */
function checkCoefficients(
  saved: StateReader,
  fitted: PlsFitted,
  { variables, responses, components }: RestoreContext,
): void {
  const [coefficients, intercept] = [
    saved.matrix("coefficients", responses, variables),
    saved.vector("intercept", responses),
  ];
  const [expected, expectedIntercept] = [
    transpose(fitted.coefficients(components)),
    fitted.intercept(components),
  ];
  const problem = "does not agree with the saved factors; the file has been altered.";
  for (let m = 0; m < responses; m++) {
    const row = rowOf(expected, m);
    const largest = row.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const bad = rowOf(coefficients, m).findIndex((value, k) => !(Math.abs(value - row[k]) <= 1e-9 * largest));
    if (bad >= 0) saved.fail(`coefficients[${m}][${bad}]`, problem);
    const size = row.reduce(
      (sum, value, k) => sum + Math.abs(value * fitted.x.offset[k]),
      Math.abs(expectedIntercept[m]),
    );
    if (!(Math.abs(intercept[m] - expectedIntercept[m]) <= 1e-9 * size))
      saved.fail(`intercept[${m}]`, problem);
  }
}
