// Covariates as a model matrix. Fits see them centred and scaled, so no prior depends on their unit or origin, and
// samplers that take one effect at a time mix. `toEffects` leads back.
import { DataError, type Labels, type Matrix, type Part, SettingError, type Warning } from "@foldwise/core";
import { partsOf } from "@foldwise/core/toolkit";
import { rowOf, rowRange, transpose, zeros } from "@foldwise/linalg";
import { dot, orthonormalizeRow } from "@foldwise/linalg/toolkit";
import type { EffectSettings } from "./settings.js";

/** An effect, and the column of X that it multiplies. */
export interface Term {
  readonly name: string;
  /** Null for the intercept, which comes first. */
  readonly column: number | null;
}

export interface Design {
  readonly terms: readonly Term[];
  /** Rows × p, of full rank, each column with mean square 1. */
  readonly matrix: Matrix;
  /** p × p, upper triangular: the effects of the given covariates are this times those of `matrix`. */
  readonly toEffects: Matrix;
  readonly warnings: readonly Warning[];
}

const INTERCEPT = "intercept";
const MOST_TERMS = 500;
/** A column that the earlier ones explain but for this share is left out. */
const ALIASED = 1e-6;

type Covariate = Exclude<Part, { kind: "curve" }>;

export function covariatesOf(labels: Labels, variables: number): Covariate[] {
  return partsOf(labels, variables, "scalar").map((part) => {
    if (part.kind !== "curve") return part;
    throw new DataError(
      `the predictors must be scalars and factors, but "${part.name}" is a curve. Give the curve as the response, and name the covariates.`,
    );
  });
}

/** `unit` is what a row of `x` stands for, in the plural. */
export function buildDesign(x: Matrix, labels: Labels, settings: EffectSettings, unit: string): Design {
  const candidates = termsOf(x, covariatesOf(labels, x.columns), settings);
  if (candidates.length > MOST_TERMS)
    throw new DataError(
      `the covariates make ${candidates.length} effects; at most ${MOST_TERMS} are allowed.`,
    );
  const [columns, orthonormal] = [zeros(candidates.length, x.rows), zeros(candidates.length, x.rows)];
  const kept: (Term & { centre: number; scale: number })[] = [];
  const dropped: string[] = [];
  for (const term of candidates) {
    const values = rowOf(columns, kept.length);
    for (let i = 0; i < x.rows; i++)
      values[i] = term.column === null ? 1 : x.data[i * x.columns + term.column];
    const { centre, scale } = standardise(values, settings.intercept && term.column !== null);
    rowOf(orthonormal, kept.length).set(values);
    const remainder = orthonormalizeRow(orthonormal, kept.length)[kept.length];
    if (remainder > ALIASED * Math.sqrt(x.rows)) kept.push({ ...term, centre, scale });
    else dropped.push(term.name);
  }
  const size = kept.length;
  if (size === 0) throw new DataError("there is no effect to fit: no intercept, and every covariate is 0.");
  if (size >= x.rows)
    throw new DataError(`${size + dropped.length} effects need more ${unit} than that; there are ${x.rows}.`);
  const toEffects = zeros(size, size);
  for (const [k, { centre, scale }] of kept.entries()) {
    toEffects.data[k] -= centre / scale;
    toEffects.data[k * (size + 1)] = 1 / scale;
  }
  const message = `No effect was fitted for ${dropped.join(", ")}: in the training rows each is constant, or follows from the covariates before it.`;
  return {
    terms: kept.map(({ name, column }) => ({ name, column })),
    matrix: transpose(rowRange(columns, 0, size)),
    toEffects,
    warnings: dropped.length > 0 ? [{ code: "EFFECT_DROPPED", message }] : [],
  };
}

/** In place. A column that is constant but for rounding becomes zeros when centred. */
function standardise(values: Float64Array, centred: boolean): { centre: number; scale: number } {
  const count = values.length;
  const centre = centred
    ? values[0] + values.reduce((sum, value) => sum + (value - values[0]), 0) / count
    : 0;
  for (let i = 0; i < count; i++) values[i] -= centre;
  const scale = Math.sqrt(dot(values, 0, values, 0, count) / count);
  const varies = scale > 16 * Number.EPSILON * Math.abs(centre);
  for (let i = 0; i < count; i++) values[i] = varies ? values[i] / scale : 0;
  return { centre, scale };
}

function termsOf(
  x: Matrix,
  parts: readonly Covariate[],
  { intercept, references = [] }: EffectSettings,
): Term[] {
  const terms: Term[] = intercept ? [{ name: INTERCEPT, column: null }] : [];
  const unused = new Set(references);
  let needsReference = intercept;
  for (const part of parts) {
    if (part.kind === "scalar") {
      terms.push({ name: part.name, column: part.start });
      continue;
    }
    const levels = part.levels.map((level, k) => ({ name: `${part.name}=${level}`, column: part.start + k }));
    const present = levels.filter(({ column }) => occurs(x, column));
    const asked = needsReference ? levels.find(({ name }) => unused.delete(name)) : undefined;
    // A fold may lack the level that was asked for.
    const reference = needsReference && (present.find((level) => level === asked) ?? present[0]);
    terms.push(...levels.filter((level) => level !== reference));
    needsReference = true;
  }
  for (const name of unused)
    throw new SettingError(
      `references has "${name}", which is not of the form factor=level, names a factor twice, or names one that needs no reference.`,
    );
  const names = new Set<string>();
  for (const { name } of terms) {
    if (names.has(name)) throw new DataError(`two effects would be named "${name}"; rename the covariate.`);
    names.add(name);
  }
  return terms;
}

function occurs({ rows, columns, data }: Matrix, column: number): boolean {
  for (let i = 0; i < rows; i++) if (data[i * columns + column] !== 0) return true;
  return false;
}

/** N × p: what each effect is multiplied by. */
export function termValues(x: Matrix, terms: readonly Term[]): Matrix {
  const values = zeros(x.rows, terms.length);
  for (const [k, { column }] of terms.entries()) {
    for (let i = 0; i < x.rows; i++)
      values.data[i * terms.length + k] = column === null ? 1 : x.data[i * x.columns + column];
  }
  return values;
}
