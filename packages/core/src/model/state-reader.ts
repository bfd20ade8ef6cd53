import { type Matrix, zeros } from "@foldwise/linalg";
import type { StateReader } from "../contracts/state.js";
import { isList } from "../data/lists.js";
import { ModelFileError, show } from "../errors.js";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value);
}

export function isMatrix(value: unknown): value is Matrix {
  return isRecord(value) && value.data instanceof Float64Array && typeof value.rows === "number";
}

function refuse(place: string, expected: string, found: unknown): never {
  throw new ModelFileError(`${place}: expected ${expected}, found ${show(found)}.`);
}

function readList(value: unknown, place: string, noun: string, length?: number): ArrayLike<unknown> {
  if (isList(value) && (length === undefined || value.length === length)) return value;
  return refuse(place, `a list of ${length === undefined ? "" : `${length} `}${noun}`, value);
}

function readVector(value: unknown, place: string, length?: number): Float64Array {
  const list = readList(value, place, "numbers", length);
  for (let i = 0; i < list.length; i++)
    if (!Number.isFinite(list[i])) refuse(`${place}[${i}]`, "a finite number", list[i]);
  return new Float64Array(list as ArrayLike<number>);
}

function readMatrix(value: unknown, place: string, rows: number, columns: number): Matrix {
  if (isMatrix(value)) return { rows, columns, data: readVector(value.data, place, rows * columns) };
  // Every row is checked first, so a size that the file only claims allocates nothing.
  const vectors = Array.from(readList(value, place, "rows", rows), (row, i) =>
    readVector(row, `${place}[${i}]`, columns),
  );
  const matrix = zeros(rows, columns);
  for (const [i, vector] of vectors.entries()) matrix.data.set(vector, i * columns);
  return matrix;
}

/** A checking reader over a `State`, or over the JSON it became. `path` is where it stands, for messages. */
export function readState(state: unknown, path = ""): StateReader {
  if (!isRecord(state)) return refuse(path || "top level", "an object", state);
  const at = (field: string): string => (path ? `${path}.${field}` : field);
  const get = (field: string): unknown => (Object.hasOwn(state, field) ? state[field] : undefined);
  const scalar = <T>(field: string, expected: string, fits: (value: unknown) => boolean): T =>
    fits(get(field)) ? (get(field) as T) : refuse(at(field), expected, get(field));
  return {
    has: (field) => get(field) !== undefined && get(field) !== null,
    number: (field) => scalar(field, "a finite number", Number.isFinite),
    integer: (field, min, max = Number.POSITIVE_INFINITY) =>
      scalar(
        field,
        `a whole number${max === Number.POSITIVE_INFINITY ? `, ${min} or more` : ` from ${min} to ${max}`}`,
        (value) => Number.isSafeInteger(value) && (value as number) >= min && (value as number) <= max,
      ),
    boolean: (field) => scalar(field, "true or false", (value) => typeof value === "boolean"),
    text: (field) => scalar(field, "text", (value) => typeof value === "string"),
    texts: (field, length) =>
      Array.from(readList(get(field), at(field), "texts", length), (value, i) =>
        typeof value === "string" ? value : refuse(`${at(field)}[${i}]`, "text", value),
      ),
    vector: (field, length) => readVector(get(field), at(field), length),
    matrix: (field, rows, columns) => readMatrix(get(field), at(field), rows, columns),
    object: (field) => readState(get(field), at(field)),
    objects: (field) =>
      Array.from(readList(get(field), at(field), "objects"), (value, i) =>
        readState(value, `${at(field)}[${i}]`),
      ),
    fail(field, problem) {
      throw new ModelFileError(`${at(field)}: ${problem}`);
    },
  };
}
