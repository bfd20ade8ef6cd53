// Which model of a fitted path to keep. Everything that saves, assesses or reports a model asks here.
import type { Estimator, Model, Warning } from "@foldwise/core";

/** Who set a model's count: the user, the method by a measure of its own, or the cross-validation. */
export type CountSource = "given" | "method" | "validation";

export interface SettledCount<M extends Model = Model> {
  readonly model: M;
  readonly countBy: CountSource;
}

export interface CountOptions {
  /** The count that a cross-validation or a search selected. Left out, the whole path was asked for. */
  readonly selected?: number;
  /** The last count that the folds could score. A method's own count beyond it has no known error, and gives way. */
  readonly maxComponents?: number;
}

/** With `components` given a method chooses none, unless that only bounds the choice of its path's one model. */
export function keepsOwnCount({ choosesCount, settings, pathLabels }: Estimator): boolean {
  return Boolean(choosesCount) && (settings.components === undefined || pathLabels(1) !== undefined);
}

/** `fitted` is as `fit` returned it. A count that the method chose by its own measure stands, whichever was selected. */
export function settleCount<M extends Model>(fitted: M, options: CountOptions = {}): SettledCount<M> {
  const { selected, maxComponents = fitted.maxComponents } = options;
  const at = (count: number): M => fitted.withComponents(count) as M;
  // A fit from moments has had no inner folds to choose by.
  const hasChosen = fitted.fitted.components !== undefined || fitted.maxComponents === 1;
  if (hasChosen && keepsOwnCount(fitted.method.estimator) && fitted.components <= maxComponents)
    return { model: fitted, countBy: "method" };
  if (selected === undefined) return { model: at(fitted.maxComponents), countBy: "given" };
  return { model: at(selected), countBy: "validation" };
}

/** A cross-validation's warnings, without their claims about a count that it did not set. */
export function warningsForCount(warnings: readonly Warning[], { model, countBy }: SettledCount): Warning[] {
  if (countBy === "validation") return [...warnings];
  const kept =
    countBy === "given"
      ? "the given count"
      : `the count that ${model.method.estimator.name} chose by its own measure`;
  const cause = countBy === "given" ? "" : " A few outliers are enough to cause this.";
  const noGain: Warning = {
    code: "NO_GAIN_OVER_MEAN",
    message: `In cross-validation no count is clearly better than the mean-only model, but the model keeps ${kept}.${cause}`,
  };
  return warnings
    .filter(({ code }) => code !== "BEST_AT_CAP")
    .map((warning) => (warning.code === "MEAN_ONLY" && model.maxComponents > 1 ? noGain : warning));
}
