import { SettingError } from "@foldwise/core";

export function requireWholeNumber(name: string, value: number, min: number, max: number): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new SettingError(`${name} must be a whole number from ${min} to ${max}; received ${value}.`);
}
