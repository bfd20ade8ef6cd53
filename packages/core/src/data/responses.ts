import { DataError, type Matrix, type MatrixInput, toMatrix } from "@foldwise/linalg";
import type { CurvePart, CurvesInput, DataInput, Part } from "../contracts/data.js";
import { isList } from "./lists.js";
import { isNamed, joinParts } from "./named-input.js";
import { isCurveList } from "./own-grids.js";
import { checkParts, columnNames } from "./parts.js";

export interface Responses {
  readonly y: Matrix;
  readonly names: readonly string[] | null | undefined;
  readonly responseParts: readonly CurvePart[] | null;
}

export function isVector(y: unknown): boolean {
  return isList(y) && !isList(y[0]) && !isCurveList(y);
}

const CURVE_FIELDS = ["x", "axis", "variableNames", "parts", "samples", "sourceRows"];

/** `{ x, axis }`, and not curves that happen to be named x and y. */
function isOneCurve(y: object): y is CurvesInput {
  return "x" in y && !isNamed(y.x) && Object.keys(y).every((field) => CURVE_FIELDS.includes(field));
}

export function toResponses({ y, responses, responseParts }: DataInput): Responses {
  if (isCurveList(y) || isNamed(y)) {
    const joined = joinParts(isCurveList(y) || isOneCurve(y) ? { y } : y, "y");
    return withParts(joined.x, joined.parts);
  }
  const matrix =
    y instanceof Float64Array
      ? { rows: y.length, columns: 1, data: y }
      : toMatrix(
          isVector(y) ? Array.from(y as ArrayLike<number>, (value) => [value]) : (y as MatrixInput),
          "y",
        );
  if (responseParts) return withParts(matrix, checkParts(responseParts, matrix.columns, "responseParts"));
  return { y: matrix, names: responses, responseParts: null };
}

function withParts(y: Matrix, parts: readonly Part[]): Responses {
  const names = columnNames(parts);
  return { y, names, responseParts: parts.every(({ kind }) => kind === "scalar") ? null : onlyCurves(parts) };
}

export function onlyCurves(parts: readonly Part[]): readonly CurvePart[] {
  const other = parts.find(({ kind }) => kind !== "curve");
  if (!other) return parts as readonly CurvePart[];
  throw new DataError(
    `Named responses must be all curves or all numbers, but "${other.name}" is a ${other.kind}.`,
  );
}
