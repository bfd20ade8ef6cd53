import { SettingError, type SettingSpec } from "@foldwise/core";
import { checkPlsSettings, type PenalizedPlsSettings, PLS_SETTINGS } from "../settings.js";
import type { Roughness } from "../smoother.js";

export interface AdditivePlsSettings extends PenalizedPlsSettings {
  /** B-splines for each variable. Default 25. */
  readonly basisSize: number;
  /** Default 3. */
  readonly degree: number;
  /** What the knots span: [low, high] for all variables, or such a pair for each in turn. Default: the training range. */
  readonly range?: readonly number[];
}

export const ADDITIVE_SETTINGS: Record<keyof AdditivePlsSettings, SettingSpec> = {
  ...PLS_SETTINGS,
  basisSize: { type: "integer", min: 2, max: 1000, default: 25, summary: "B-splines for each variable" },
  degree: { type: "integer", min: 0, max: 10, default: 3, summary: "Degree of the splines" },
  range: {
    type: "numbers",
    summary:
      "[low,high] of the knots, for all variables or for each in turn; the training range if not given",
  },
};

export function checkAdditiveSettings(settings: AdditivePlsSettings): void {
  checkPlsSettings(settings);
  const { basisSize, degree, order, range } = settings;
  if (basisSize <= Math.max(degree, order))
    throw new SettingError(
      `basisSize must exceed degree (${degree}) and order (${order}); received ${basisSize}.`,
    );
  if (!range) return;
  if (range.length === 0 || range.length % 2 === 1)
    throw new SettingError(`range must hold pairs of low and high; it has ${range.length} values.`);
  for (let i = 0; i < range.length; i += 2) {
    if (!(range[i] < range[i + 1] && Number.isFinite(range[i + 1] - range[i])))
      throw new SettingError(
        `range must rise within each pair; pair ${i / 2 + 1} is ${range[i]}, ${range[i + 1]}.`,
      );
  }
}

export function roughnessOf({ basisSize, order }: AdditivePlsSettings, variables: number): Roughness {
  return { order, runs: [{ start: 0, count: variables, size: basisSize, axis: null }] };
}

/** The knots follow each variable's unit, so scaling X changes nothing. The splines themselves must not be scaled. */
export function forSplines(settings: AdditivePlsSettings): AdditivePlsSettings {
  return { ...settings, scale: settings.scale.includes("y") ? "y" : "none" };
}
