// Checks of the arguments by which a caller picks a part of a fit.
import { type FitContext, SettingError } from "@foldwise/core";

export function checkWithin(name: string, value: number, low: number, high: number): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new SettingError(`${name} must be a whole number from ${low} to ${high}; received ${value}.`);
}

/** The context of a finished fit. `components` is the count that it uses by default, if not the highest. */
export interface PathContext extends FitContext {
  readonly components?: number;
}
