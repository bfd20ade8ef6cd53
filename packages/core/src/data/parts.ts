// Named parts of a row: curves, scalars and factors side by side in one matrix.
import { DataError, type Matrix, zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import type { CurvePart, Labels, Part } from "../contracts/data.js";
import { show } from "../errors.js";
import { isList, numberList, textList } from "./lists.js";

/** A part before its columns are counted. */
export type PartShape =
  | { readonly kind: "curve"; readonly name: string; readonly axis: Float64Array }
  | { readonly kind: "scalar"; readonly name: string }
  | { readonly kind: "factor"; readonly name: string; readonly levels: readonly string[] };

/** Puts the parts side by side, in order. */
export function placeParts(shapes: readonly PartShape[]): readonly Part[] {
  const names = new Set<string>();
  let end = 0;
  return shapes.map((shape) => {
    if (names.has(shape.name)) throw new DataError(`Two parts are named ${show(shape.name)}.`);
    names.add(shape.name);
    const size =
      shape.kind === "curve" ? shape.axis.length : shape.kind === "factor" ? shape.levels.length : 1;
    if (size === 0) throw new DataError(`The part ${show(shape.name)} has no columns.`);
    end += size;
    return { ...shape, start: end - size, size };
  });
}

export function widthOf(parts: readonly Part[]): number {
  return parts.reduce((sum, { size }) => sum + size, 0);
}

/** Checks parts that come from a caller, a step or a file, against the columns that they describe. */
export function checkParts(given: readonly PartShape[], columns: number, name: string): readonly Part[] {
  if (!Array.isArray(given)) throw new DataError(`${name} must be an array; received ${show(given)}.`);
  const parts = placeParts(given.map((part, index) => checkShape(part, `${name}, entry ${index + 1}`)));
  if (widthOf(parts) === columns) return parts;
  throw new DataError(`${name} describe ${widthOf(parts)} columns where there are ${columns}.`);
}

function checkShape(part: PartShape, place: string): PartShape {
  const own = (list: unknown): { length: number; of: string } => ({
    length: isList(list) ? list.length : 0,
    of: "columns",
  });
  if (typeof part?.name === "string") {
    const { name, kind } = part;
    if (kind === "scalar") return { name, kind };
    if (kind === "curve")
      return { name, kind, axis: numberList(part.axis, `${place}: axis`, own(part.axis)) };
    if (kind === "factor")
      return { name, kind, levels: textList(part.levels, `${place}: levels`, own(part.levels)) };
  }
  throw new DataError(`${place}: expected a name, and a kind of curve, scalar or factor.`);
}

/** One name a column: `hip@0.25`, `age`, `sex=male`. */
export function columnNames(parts: readonly Part[]): readonly string[] {
  return parts.flatMap((part) => {
    if (part.kind === "curve") return Array.from(part.axis, (at) => `${part.name}@${at}`);
    return part.kind === "factor" ? part.levels.map((level) => `${part.name}=${level}`) : part.name;
  });
}

/** One part's columns: a copy, unless they are the whole matrix. */
export function columnsOf(x: Matrix, { start, size }: Pick<Part, "start" | "size">): Matrix {
  if (size === x.columns) return x;
  const block = zeros(x.rows, size);
  for (let row = 0; row < x.rows; row++) {
    for (let k = 0; k < size; k++) block.data[row * size + k] = x.data[row * x.columns + start + k];
  }
  return block;
}

/** Writes `block` into the columns of `x` from `start`. */
export function setColumns(x: Matrix, start: number, { columns, data }: Matrix): void {
  for (let row = 0; row < x.rows; row++) {
    for (let k = 0; k < columns; k++) x.data[row * x.columns + start + k] = data[row * columns + k];
  }
}

/** The axis of a curve that came without one: 1, 2, … */
export function countingAxis(size: number): Float64Array {
  return new Float64Array(range(1, size + 1));
}

/**
 * The predictors as parts, however they were given. A matrix with an axis is one curve named "x", and one with names is
 * that many scalars. With neither it is what `bare` says: a curve on 1, 2, … or the scalars x1, x2, …
 */
export function partsOf(
  { axis, variableNames, parts }: Omit<Labels, "responseParts">,
  variables: number,
  bare: "curve" | "scalar",
): readonly Part[] {
  if (parts) return parts;
  if (axis || (!variableNames && bare === "curve"))
    return placeParts([{ kind: "curve", name: "x", axis: axis ?? countingAxis(variables) }]);
  return placeParts(
    Array.from({ length: variables }, (_, k) => ({
      kind: "scalar",
      name: variableNames?.[k] ?? `x${k + 1}`,
    })),
  );
}

/** The axis of the one curve that a method works on; 1, 2, … if there is none. */
export function singleAxis({ axis, parts }: Pick<Labels, "axis" | "parts">, variables: number): Float64Array {
  if (!parts) return axis ?? countingAxis(variables);
  if (parts.length === 1 && parts[0].kind === "curve") return parts[0].axis;
  throw new DataError(`One curve a sample is needed, but the predictors are ${listNames(parts)}.`);
}

/** The responses as curves. Plain columns are one curve named "y" on 1, 2, … */
export function responseCurves(
  { responseParts }: Pick<Labels, "responseParts">,
  responses: number,
): readonly CurvePart[] {
  return (
    responseParts ?? [{ kind: "curve", name: "y", axis: countingAxis(responses), start: 0, size: responses }]
  );
}

/** For messages. */
export function listNames(parts: readonly Part[]): string {
  const names = parts.slice(0, 8).map(({ name }) => name);
  return `${names.join(", ")}${parts.length > names.length ? ` and ${parts.length - names.length} more` : ""}`;
}
