import { SettingError, type SettingSpec } from "@foldwise/core";
import { withPlace } from "@foldwise/core/toolkit";
import { checkParameters, FAMILY_NAMES, type FamilyName, familyOf } from "./families/catalogue.js";
import { checkTerm, TERM_FIELDS, type TermSpec } from "./terms/spec.js";

export interface AdditiveSettings {
  /** Default: a linear term for each scalar and factor, and an integral for each curve. */
  readonly terms?: readonly TermSpec[];
  readonly family: FamilyName;
  /** Default: estimated. */
  readonly familyParameters?: readonly number[];
  /** For the binomial family: a number, or the name of a scalar or curve. Default 1. */
  readonly trials?: number;
  readonly trialsFrom?: string;
  /** Added to the linear predictor: a number, or the name of a scalar or curve. */
  readonly offset?: number;
  readonly offsetFrom?: string;
  /** Every term joins at the ends of the response's axis, or after one `period` from its lowest value. */
  readonly cyclic: boolean;
  readonly period?: number;
  /** The search ends when a step would raise the log marginal likelihood by less. */
  readonly tolerance: number;
  readonly maxIterations: number;
}

export const SETTINGS: Record<keyof AdditiveSettings, SettingSpec> = {
  terms: {
    type: "records",
    fields: TERM_FIELDS,
    summary: "The terms beside the intercept; default: one for each predictor, and random curves",
  },
  family: {
    type: "choice",
    choices: FAMILY_NAMES,
    default: "gaussian",
    summary: "The distribution of the response",
  },
  familyParameters: { type: "numbers", summary: "The family's own parameters; default: estimated" },
  trials: { type: "integer", min: 1, summary: "Binomial trials at every point; default 1" },
  trialsFrom: { type: "text", summary: "The scalar or curve that holds the binomial trials" },
  offset: { type: "number", summary: "A number added to the linear predictor" },
  offsetFrom: { type: "text", summary: "A scalar or curve added to the linear predictor" },
  cyclic: { type: "boolean", default: false, summary: "Terms join at the ends of the response's axis" },
  period: { type: "number", min: 0, summary: "Of cyclic terms; default: the length of the axis" },
  tolerance: {
    type: "number",
    min: 0,
    default: 1e-7,
    summary: "The gain in log marginal likelihood that ends the search",
  },
  maxIterations: { type: "integer", min: 1, default: 200, summary: "The most rounds of smoothing" },
};

export function checkSettings(settings: AdditiveSettings): void {
  const { terms = [], family, familyParameters } = settings;
  for (const [index, spec] of terms.entries()) withPlace(`terms, entry ${index + 1}`, () => checkTerm(spec));
  for (const name of ["trials", "offset"] as const) {
    if (settings[name] !== undefined && settings[`${name}From`] !== undefined)
      throw new SettingError(`give ${name} or ${name}From, not both.`);
  }
  if (family !== "binomial" && (settings.trials ?? settings.trialsFrom) !== undefined)
    throw new SettingError(`trials belong to the binomial family, but the family is ${family}.`);
  if (settings.period !== undefined && !settings.cyclic && !terms.some(({ cyclic }) => cyclic))
    throw new SettingError("period needs cyclic terms; set cyclic=true.");
  if (familyParameters && family !== "ordered") checkParameters(familyOf(family, []), familyParameters);
}
