import type { Candidate } from "./choose.js";
import type { MatValue } from "./mat-elements.js";

/** A matrix of numbers, with what an Eigenvector dataset object says of its rows and columns. */
export interface NumberArray extends Candidate {
  at(row: number, column: number): number;
  /** For the rows, then for the columns. */
  readonly scales: readonly (NumberArray | null)[];
  readonly scaleNames: readonly string[];
  readonly labels: readonly (readonly string[] | null)[];
}

/** A file's variables, with the fields of structures as `name.field`. */
export interface MatArrays {
  readonly numbers: NumberArray[];
  readonly texts: { readonly name: string; readonly lines: readonly string[] }[];
}

function asNumbers(name: string, value: MatValue | undefined): NumberArray | null {
  if (value?.kind !== "numbers" || value.shape.slice(2).some((size) => size > 1)) return null;
  const [rows, columns] = value.shape;
  return {
    name,
    rows,
    columns,
    at: (i, j) => value.at(i + j * rows),
    scales: [],
    scaleNames: [],
    labels: [],
  };
}

/** A character matrix, or a cell array of strings. */
function asLines(value: MatValue | undefined): readonly string[] | null {
  if (value?.kind === "text") return value.lines;
  if (value?.kind !== "cell" || !value.items.some(({ kind }) => kind === "text")) return null;
  return value.items.map((item) => (item.kind === "text" ? item.lines.join(" ") : ""));
}

/** In a dataset object, `axisscale` and `label` are cells with a row for each mode: the values, then their name. */
function asDataset(name: string, fields: ReadonlyMap<string, MatValue>): NumberArray | null {
  const data = asNumbers(name, fields.get("data"));
  if (!data || !fields.has("axisscale")) return null;
  const entries = (field: string, column: number) => {
    const cell = fields.get(field);
    return [0, 1].map((mode) =>
      cell?.kind === "cell" ? cell.items[mode + column * cell.shape[0]] : undefined,
    );
  };
  return {
    ...data,
    scales: entries("axisscale", 0).map((entry) => asNumbers(`${name}.axisscale`, entry)),
    scaleNames: entries("axisscale", 1).map((entry) => asLines(entry)?.[0] ?? ""),
    labels: entries("label", 0).map(asLines),
  };
}

export function collectArrays(variables: ReadonlyMap<string, MatValue>): MatArrays {
  const arrays: MatArrays = { numbers: [], texts: [] };
  const visit = (name: string, value: MatValue): void => {
    const numbers = value.kind === "struct" ? asDataset(name, value.fields) : asNumbers(name, value);
    const lines = asLines(value);
    if (numbers) arrays.numbers.push(numbers);
    else if (lines) arrays.texts.push({ name, lines });
    else if (value.kind === "struct")
      for (const [field, inner] of value.fields) visit(`${name}.${field}`, inner);
    else if (value.kind === "cell")
      for (const [i, item] of value.items.entries()) visit(`${name}{${i + 1}}`, item);
  };
  for (const [name, value] of variables) visit(name, value);
  return arrays;
}

export function transposed(array: NumberArray): NumberArray {
  return {
    name: array.name,
    rows: array.columns,
    columns: array.rows,
    at: (i, j) => array.at(j, i),
    scales: array.scales.toReversed(),
    scaleNames: array.scaleNames.toReversed(),
    labels: array.labels.toReversed(),
  };
}

/** The values of a row or column vector of this length; null for any other shape. */
export function vectorOf(array: NumberArray | null | undefined, length: number): number[] | null {
  if (!array || Math.min(array.rows, array.columns) !== 1 || array.rows * array.columns !== length)
    return null;
  return Array.from({ length }, (_, k) => (array.rows === 1 ? array.at(0, k) : array.at(k, 0)));
}
