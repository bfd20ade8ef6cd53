import type { SettingSpec, TrainingSize } from "@foldwise/core";
import { SCALING_SETTINGS } from "@foldwise/moments/toolkit";
import { TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import type { CommonSettings, ComponentSettings } from "../types.js";
import type { Limit } from "./recipe.js";

export const COMMON_SETTINGS: Record<keyof CommonSettings, SettingSpec> = {
  scale: SCALING_SETTINGS.scale,
  ...TUNING_SETTINGS,
};

export function componentSettings(usualCount: number): Record<keyof ComponentSettings, SettingSpec> {
  const summary = `Most components; ${usualCount} or what the data allow, if not given`;
  return { components: { type: "integer", min: 1, summary }, ...COMMON_SETTINGS };
}

export function iterationSetting(usual: number): SettingSpec {
  return { type: "integer", min: 1, default: usual, summary: "Most iterations for each count" };
}

export function rankLimit(_settings: unknown, { samples, variables }: TrainingSize): Limit {
  return { most: Math.min(samples - 1, variables), rule: "min(rows − 1, variables)" };
}
