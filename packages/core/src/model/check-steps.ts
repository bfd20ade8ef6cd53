import type { Preprocessor } from "../contracts/preprocessor.js";
import { SettingError, show } from "../errors.js";

export function checkSteps(steps: readonly Preprocessor[]): readonly Preprocessor[] {
  if (!Array.isArray(steps)) throw new SettingError(`The steps must be an array; received ${show(steps)}.`);
  const bad = steps.findIndex((step) => typeof step?.prepare !== "function");
  if (bad < 0) return steps;
  throw new SettingError(`Step ${bad + 1} must be a step such as snv(); received ${showPlugin(steps[bad])}.`);
}

export function showPlugin(value: unknown): string {
  return typeof value === "function" ? "a function that has not been called" : show(value);
}
