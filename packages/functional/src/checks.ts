import { DataError, type Matrix, SettingError } from "@foldwise/core";

export type Domain = readonly [number, number];

export function checkDomain(domain: Domain): void {
  if (
    !(
      domain?.length === 2 &&
      domain.every(Number.isFinite) &&
      domain[0] < domain[1] &&
      Number.isFinite(domain[1] - domain[0])
    )
  )
    throw new SettingError(`domain must be two finite numbers, the lower first; received ${domain}.`);
}

export function checkList(list: ArrayLike<number>, name: string, length?: number): void {
  if (typeof list !== "object" || !Number.isInteger(list?.length))
    throw new DataError(`${name} must be a list; received ${list}.`);
  if (length !== undefined && list.length !== length)
    throw new DataError(`${name} has ${list.length} entries where ${length} are needed.`);
}

export function checkPoints(points: ArrayLike<number>, [low, high]: Domain): void {
  checkList(points, "points");
  for (let i = 0; i < points.length; i++) {
    const point = points[i];
    if (!(typeof point === "number" && point >= low && point <= high))
      throw new DataError(`point ${i + 1} is ${point}; it must be a number from ${low} to ${high}.`);
  }
}

function checkedCopy(
  list: ArrayLike<number>,
  name: string,
  length: number | undefined,
  rule: string,
  fits: (value: number) => boolean,
): Float64Array {
  checkList(list, name, length);
  for (let i = 0; i < list.length; i++)
    if (!fits(list[i]))
      throw new DataError(`${name}, entry ${i + 1}: received ${list[i]}; it must be ${rule}.`);
  return new Float64Array(list);
}

export function finiteList(list: ArrayLike<number>, name: string, length?: number): Float64Array {
  return checkedCopy(list, name, length, "a finite number", Number.isFinite);
}

export function valuesWithGaps(list: ArrayLike<number>, length: number): Float64Array {
  return checkedCopy(
    list,
    "values",
    length,
    "a finite number, or NaN for a gap",
    (value) => Number.isFinite(value) || Number.isNaN(value),
  );
}

/** Ones if there is no list. */
export function weightList(list: ArrayLike<number> | undefined, length: number): Float64Array {
  if (!list) return new Float64Array(length).fill(1);
  return checkedCopy(
    list,
    "weights",
    length,
    "a finite number, 0 or more",
    (value) => Number.isFinite(value) && value >= 0,
  );
}

export function checkFiniteMatrix(
  { rows, columns, data }: Matrix,
  name: string,
  shape: readonly [number, number],
): void {
  if (rows !== shape[0] || columns !== shape[1])
    throw new DataError(`${name} is ${rows} × ${columns} where ${shape[0]} × ${shape[1]} is needed.`);
  for (let at = 0; at < data.length; at++) {
    if (Number.isFinite(data[at])) continue;
    throw new DataError(
      `${name}, row ${Math.floor(at / columns) + 1}, column ${(at % columns) + 1}: received ${data[at]}; it must be finite.`,
    );
  }
}
