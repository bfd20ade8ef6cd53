import { SettingError, type Warning } from "@foldwise/core";
import { checkSettings } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import {
  accuracyOf,
  balancedAccuracyOf,
  chanceOf,
  standardErrorsOf,
  toConfusions,
  withChanceBaseline,
} from "./classification.js";
import { countOf } from "./folds.js";
import { selectAgainstMean, selectCount, summarise } from "./metrics.js";
import { averagesScans } from "./routes/choose.js";
import type { Study } from "./study.js";
import type { Tally } from "./tally.js";
import type { Classification, CrossValidation } from "./types.js";

export interface Evaluation {
  readonly tally: Tally;
  readonly route: string;
}

export function toResult(study: Study, { tally, route }: Evaluation, variables: number): CrossValidation {
  const { data, folds, assignments, kept, maxComponents, select, runner } = study;
  const { responses } = data;
  const samples = data.y.rows;
  const repeats = assignments.length;
  const { metrics, standardError, gainError, deviation } = summarise(tally, data, repeats, study.samples());
  const byClass = data.classes && classify(tally, responses.length, repeats);
  const margins = byClass
    ? standardErrorsOf(byClass.confusion, data.classes as Int32Array, study.samples())
    : standardError;
  const errors = byClass?.balancedAccuracy.map((share) => 1 - share) ?? metrics.relativeError;
  const [minimum, byRule] = (["min", select] as const).map((rule) => selectCount(errors, margins, rule));
  const selected = byRule === 0 && gainError ? selectAgainstMean(errors, margins, gainError) : byRule;

  const warnings: Warning[] = [...tally.warnings.values()].map(({ warning, folds: count }) => ({
    ...warning,
    message: `${warning.message} (${count} of ${countOf(folds)} folds; the earliest is shown.)`,
  }));
  for (const name of responses.filter((_, m) => deviation[m] === 0 && !data.responseParts)) {
    warnings.push({
      code: "CONSTANT_RESPONSE",
      message: `The response "${name}" is constant, so it has no Q² or RPD.`,
    });
  }
  if (selected === 0) {
    const chance = byClass ? ` (chance, ${(100 * byClass.chance).toFixed(1)}%)` : "";
    const margin = minimum === 0 ? "" : " by more than one standard error";
    const message =
      maxComponents === 1
        ? `The model does not beat the mean-only one${chance}${margin}.`
        : `No count up to ${maxComponents} beats the mean-only model${chance}${margin}, so that is the one selected.`;
    warnings.push({ code: "MEAN_ONLY", message });
  }

  if (route !== "refit" && averagesScans(study)) {
    const message =
      `${study.method.estimator.name} took every scan for a sample of its own, so it may have chosen too complex a model. ` +
      'It averages the scans only in memory (--no-stream), on the route "auto" or "refit".';
    warnings.push({ code: "SCANS_NOT_AVERAGED", message });
  }
  if (minimum === maxComponents && couldGoFurther(study)) {
    const message =
      `The best count is ${maxComponents}, the most that was tried, so more components may do better. ` +
      "Raise components (--components).";
    warnings.push({ code: "BEST_AT_CAP", message });
  }

  const repeat = { type: "integer", min: 0, max: repeats - 1, default: 0, summary: "Repeat" } as const;
  const components = {
    type: "integer",
    min: 0,
    max: maxComponents,
    default: selected,
    summary: "Count",
  } as const;
  return {
    samples,
    distinctSamples: study.samples().firstRows.length,
    variables,
    responses,
    maxComponents,
    path: study.method.estimator.pathLabels(maxComponents) ?? null,
    selected,
    select,
    minimum,
    split: study.split,
    folds: folds.repeats.lastIndexOf(0) + 1,
    repeats,
    route,
    recomputedFolds: tally.recomputed,
    backend: runner.backend.name,
    threads: runner.threadsUsed,
    ...metrics,
    classification: byClass,
    warnings: [...warnings, ...runner.warnings],
    assignment: (options) => assignments[checkSettings({ repeat }, options).repeat as number].slice(),
    predictions(options) {
      const chosen = checkSettings({ components, repeat }, options) as Record<string, number>;
      if (!kept)
        throw new SettingError("The predictions were not kept; cross-validate with keepPredictions: true.");
      const result = zeros(samples, responses.length);
      for (let row = 0; row < samples; row++) {
        const from = (chosen.repeat * samples + row) * kept.columns + chosen.components * result.columns;
        for (let m = 0; m < result.columns; m++) result.data[row * result.columns + m] = kept.data[from + m];
      }
      return result;
    },
  };
}

function classify(tally: Tally, classes: number, repeats: number): Classification {
  const weighted = toConfusions(tally.confusion, classes);
  const rows = toConfusions(
    tally.counts.map((count) => count / repeats),
    classes,
  );
  const [confusion, counts] = [weighted, rows].map((each) => withChanceBaseline(each, weighted[0]));
  return {
    confusion,
    counts,
    chance: chanceOf(confusion[0]),
    accuracy: confusion.map(accuracyOf),
    balancedAccuracy: confusion.map(balancedAccuracyOf),
  };
}

/** Whether the path is one of components, and ends before the data would end it. */
function couldGoFurther({ method: { estimator }, maxComponents, problem, smallestTraining }: Study): boolean {
  const counted = "components" in estimator.info.settings && !estimator.pathLabels(maxComponents);
  return counted && maxComponents < Math.min(problem.variables, smallestTraining - 1);
}
