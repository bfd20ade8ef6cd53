import { SettingError, type Warning } from "@foldwise/core";
import { checkSettings } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { summariseClasses } from "./classification.js";
import { countOf } from "./folds.js";
import { selectCount, summarise } from "./metrics.js";
import type { Study } from "./study.js";
import type { Tally } from "./tally.js";
import type { CrossValidation } from "./types.js";

export interface Evaluation {
  readonly tally: Tally;
  readonly route: string;
}

export function toResult(study: Study, { tally, route }: Evaluation, variables: number): CrossValidation {
  const { data, folds, assignments, kept, maxComponents, select, runner } = study;
  const { responses } = data;
  const samples = data.y.rows;
  const repeats = assignments.length;
  const { metrics, standardError, deviation } = summarise(tally, data, repeats);
  const byClass = data.classes && summariseClasses(tally.confusion, data);
  const errors = byClass?.balancedAccuracy.map((share) => 1 - share) ?? metrics.relativeError;
  const [minimum, selected] = (["min", select] as const).map((rule) =>
    selectCount(errors, byClass?.standardError ?? standardError, rule),
  );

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
    const margin = minimum === 0 ? "" : " by more than one standard error";
    const message =
      maxComponents === 1
        ? `The model does not beat the mean-only one${margin}.`
        : `No count up to ${maxComponents} beats the mean-only model${margin}, so that is the one selected.`;
    warnings.push({ code: "MEAN_ONLY", message });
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
    classification: byClass && {
      confusion: byClass.confusion,
      accuracy: byClass.accuracy,
      balancedAccuracy: byClass.balancedAccuracy,
    },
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
