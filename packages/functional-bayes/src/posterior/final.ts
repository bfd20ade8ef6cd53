import { SettingError } from "@foldwise/core";

/** What only a final fit has: a cross-validation fold keeps no more than it predicts with. */
export function ofFinalFit<T>(value: T | null): T {
  if (value !== null) return value;
  throw new SettingError(
    "This fit was made for a fold, and can only predict. Fit with final: true for more.",
  );
}
