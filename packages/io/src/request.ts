import { SettingError } from "@foldwise/core";
import type { DataSetOptions, ReadOptions } from "./types.js";

/** Readers see the columns that will be asked for, so that they keep those out of the spectra. */
export interface Request extends ReadOptions, DataSetOptions {
  /** The file holds reference values: columns only, no spectra. */
  readonly referencesOnly?: boolean;
}

export function namesIn(option: string | readonly string[] | undefined | null): readonly string[] {
  return typeof option === "string" ? [option] : (option ?? []);
}

/** The columns given a role other than spectrum. */
export function namedColumns({
  y,
  group,
  foldColumn,
  weights,
  covariates,
  factors,
}: DataSetOptions): string[] {
  return [y, group, foldColumn, weights, covariates, factors].flatMap(namesIn);
}

export function checkRequest(request: Request): void {
  const refuse = (option: keyof Request, allowed: string): never => {
    throw new SettingError(`--${option} must be ${allowed}; received ${JSON.stringify(request[option])}.`);
  };
  const choices = { decimal: [".", ","], layout: ["rows", "columns", "long"], join: ["name", "row"] };
  for (const option of ["decimal", "layout", "join"] as const) {
    const value = request[option];
    if (value !== undefined && !choices[option].includes(value))
      refuse(option, choices[option].map((choice) => `"${choice}"`).join(" or "));
  }
  const { skip = 0, block = 1, separator = ",", header = true } = request;
  if (!(Number.isInteger(skip) && skip >= 0)) refuse("skip", "a whole number, 0 or more");
  if (!(Number.isInteger(block) && block >= 1)) refuse("block", "a whole number, 1 or more");
  if (typeof header !== "boolean") refuse("header", "true or false");
  if (!/^(?:tab|space|\\t|[\t !#-*,/:-@[-`{-~])$/.test(separator))
    refuse("separator", '"tab", "space" or one punctuation mark that is not part of a number');
}
