import { DataError, SettingError } from "@foldwise/core";
import { beta, gamma, gaussian, scaledT } from "./continuous.js";
import { binomial, negativeBinomial, poisson, zeroInflatedPoisson } from "./counts.js";
import type { Family } from "./family.js";
import { ordered } from "./ordered.js";
import { tweedie } from "./tweedie.js";

const MOST_CATEGORIES = 20;
const FAMILIES = {
  gaussian,
  binomial,
  poisson,
  gamma,
  beta,
  "negative-binomial": negativeBinomial,
  "scaled-t": scaledT,
  tweedie,
  "zero-inflated-poisson": zeroInflatedPoisson,
};

export type FamilyName = keyof typeof FAMILIES | "ordered";
export const FAMILY_NAMES: readonly string[] = [...Object.keys(FAMILIES), "ordered"];

export function familyOf(name: FamilyName, categories: readonly number[]): Family {
  return name === "ordered" ? ordered(categories) : FAMILIES[name];
}

/** The different values of an ordered response, rising. */
export function categoriesOf(y: Float64Array): number[] {
  const categories = [...new Set(y)].sort((a, b) => a - b);
  if (categories.length <= MOST_CATEGORIES) return categories;
  throw new DataError(
    `The ordered family takes up to ${MOST_CATEGORIES} categories, but the response has ${categories.length} different values.`,
  );
}

export function checkParameters({ parameters }: Family, values: readonly number[]): void {
  if (values.length !== parameters.length) {
    const names = parameters.map(({ name }) => name).join(", ");
    throw new SettingError(
      `familyParameters must be [${names}] for this family; received [${values.join(", ")}].`,
    );
  }
  for (const [k, { name, above, below }] of parameters.entries()) {
    if (values[k] > above && values[k] < below) continue;
    const allowed = Number.isFinite(below) ? `between ${above} and ${below}` : `above ${above}`;
    throw new SettingError(`familyParameters: ${name} must be ${allowed}; received ${values[k]}.`);
  }
}
