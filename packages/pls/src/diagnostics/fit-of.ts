import { type Model, type PredictOptions, SettingError, type SettingSpec } from "@foldwise/core";
import { checkSettings } from "@foldwise/core/toolkit";
import { PARTS, type PlsFitted, type PlsParts } from "../fitted.js";

export interface ConfidenceOptions extends PredictOptions {
  /** From 0.5 to 0.999999. Default 0.95. */
  readonly confidence?: number;
}

const CONFIDENCE: SettingSpec = {
  type: "number",
  min: 0.5,
  max: 0.999999,
  default: 0.95,
  summary: "Confidence",
};

export function confidenceOf({ confidence }: ConfidenceOptions): number {
  return checkSettings({ confidence: CONFIDENCE }, { confidence }).confidence as number;
}

/** Whether the estimator is `pls` or `plsDa`, as `explainedVariance`, `vip` and `selectivityRatio` need. */
export function isPlsModel(model: Model): model is Model<PlsFitted> {
  return model?.fitted !== undefined && PARTS in model.fitted;
}

export interface Fit extends PlsParts {
  readonly fitted: PlsFitted;
  /** The count asked for, and that count less any components the data did not yield. */
  readonly components: number;
  readonly used: number;
}

/** What the diagnostics read from a model, with the count checked. */
export function fitOf(model: Model, options: PredictOptions): Fit {
  const name = model?.method?.estimator.name ?? "not a fitted model";
  if (!isPlsModel(model)) throw new SettingError(`Diagnostics need a pls or pls-da model; this is ${name}.`);
  const { fitted, maxComponents } = model;
  const { components = model.components } = options;
  if (!(Number.isInteger(components) && components >= 0 && components <= maxComponents)) {
    throw new SettingError(
      `components must be a whole number from 0 to ${maxComponents}, as fitted; received ${components}.`,
    );
  }
  const parts = (fitted as PlsFitted & { [PARTS]: PlsParts })[PARTS];
  return { ...parts, fitted, components, used: Math.min(components, fitted.reached) };
}
