import { DataError, type Matrix, type MatrixInput, toMatrix } from "@foldwise/linalg";
import type { DataInput, DataSet, Label, Spectra, SpectraInput } from "../contracts/data.js";
import { show } from "../errors.js";
import { checkClassCount, classesOf, toIndicators } from "./classes.js";
import { isList, labelList, numberList, textList } from "./lists.js";
import { columnPlace, rowPlace } from "./places.js";
import { firstUnusable, USABLE_RULE } from "./usable-values.js";

const FIELDS = ["axis", "variableNames", "samples", "responses", "weights", "groups"];
const stem = (name: string): string => name.toLowerCase().replace(/_|^sample(?=_?weight)|s$/g, "");

/** Data may carry fields of the caller's own, but a `group` that was meant as `groups` would leak in silence. */
function refuseMisspelt(given: object): void {
  for (const name of Object.keys(given)) {
    const meant = FIELDS.find((field) => stem(field) === stem(name) && !(field in given));
    if (meant) throw new DataError(`The data have a field "${name}"; did you mean "${meant}"?`);
  }
}

/** Checks spectra given as a matrix or as `{ x, axis, … }`. A flat matrix is used without a copy. */
export function toSpectra(input: MatrixInput | SpectraInput): Spectra {
  const given = (
    typeof input === "object" && input !== null && "x" in input ? input : { x: input }
  ) as SpectraInput;
  refuseMisspelt(given);
  const x = toMatrix(given.x, "x");
  if (x.rows === 0 || x.columns === 0)
    throw new DataError(`x is empty: ${x.rows} rows of ${x.columns} values.`);
  const rows = { length: x.rows, of: "rows of x" };
  const columns = { length: x.columns, of: "columns of x" };
  const spectra: Spectra = {
    x,
    axis: given.axis ? numberList(given.axis, "axis", columns) : null,
    variableNames: given.variableNames ? textList(given.variableNames, "variableNames", columns) : null,
    samples: given.samples ? textList(given.samples, "samples", rows) : null,
    sourceRows: given.sourceRows ? numberList(given.sourceRows, "sourceRows", rows) : null,
  };
  checkValues(x, "x", spectra, spectra.axis ?? spectra.variableNames);
  return spectra;
}

/** Checks a caller's data. Flat matrices are used without a copy. With `classifies`, y holds classes. */
export function toDataSet(
  input: DataInput,
  { classifies = false }: { readonly classifies?: boolean } = {},
): DataSet {
  if (typeof input !== "object" || input === null || !("x" in input) || !("y" in input)) {
    throw new DataError(`The data must be an object with x and y; received ${show(input)}.`);
  }
  const spectra = toSpectra(input);
  const rows = { length: spectra.x.rows, of: "rows of x" };
  const labelled =
    classifies && isVector(input.y) ? toIndicators(input.y as Label[], rows.length) : undefined;
  const y = labelled?.y ?? toResponses(input.y);
  if (y.rows !== rows.length) throw new DataError(`y has ${y.rows} rows but x has ${rows.length}.`);
  if (y.columns === 0) throw new DataError("y has no columns.");
  if (classifies) checkClassCount(y.columns);
  const responses = labelled?.responses ?? responseNames(input.responses, y.columns);
  checkValues(y, "y", spectra, responses);
  const weights = input.weights ? numberList(input.weights, "weights", rows) : null;
  const negative = weights?.findIndex((weight) => weight < 0) ?? -1;
  if (negative >= 0) {
    throw new DataError(
      `weights, ${rowPlace(spectra, negative)}: received ${weights?.[negative]}; weights must be 0 or more.`,
    );
  }
  return {
    ...spectra,
    y,
    responses,
    weights,
    groups: input.groups ? labelList(input.groups, "groups", rows) : null,
    classes: classifies ? classesOf(y, spectra) : null,
  };
}

export function responseNames(given: readonly string[] | null | undefined, count: number): readonly string[] {
  if (given) return textList(given, "responses", { length: count, of: "columns of y" });
  return Array.from({ length: count }, (_, m) => (count === 1 ? "y" : `y${m + 1}`));
}

function isVector(y: DataInput["y"]): boolean {
  return isList(y) && !isList(y[0]);
}

function toResponses(y: DataInput["y"]): Matrix {
  if (y instanceof Float64Array) return { rows: y.length, columns: 1, data: y };

  return toMatrix(
    isVector(y) ? Array.from(y as ArrayLike<number>, (value) => [value]) : (y as MatrixInput),
    "y",
  );
}

function checkValues(
  matrix: Matrix,
  name: string,
  rows: Spectra,
  labels: ArrayLike<string | number> | null,
): void {
  const bad = firstUnusable(matrix.data);
  if (bad < 0) return;
  const place = `${rowPlace(rows, Math.floor(bad / matrix.columns))}, ${columnPlace(labels, bad % matrix.columns)}`;
  throw new DataError(`${name}, ${place}: received ${matrix.data[bad]}; ${USABLE_RULE}.`);
}
