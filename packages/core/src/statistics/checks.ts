// Small enough to be inlined in a sampler's loop. Each tests for the valid range, so NaN is refused too.
import { SettingError, show } from "../errors.js";

export function refuse(name: string, allowed: string, value: unknown): never {
  throw new SettingError(`${name} must be ${allowed}; received ${show(value)}.`);
}

export function requirePositive(name: string, value: number): void {
  if (!(value > 0 && value < Infinity)) refuse(name, "positive and finite", value);
}

export function requireProbability(name: string, value: number): void {
  if (!(value >= 0 && value <= 1)) refuse(name, "from 0 to 1", value);
}
