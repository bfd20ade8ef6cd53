import { DataError } from "@foldwise/linalg";
import type { Label } from "../contracts/data.js";
import { show } from "../errors.js";
import { firstUnusable, USABLE_RULE } from "./usable-values.js";

/** How long a list must be, and why: `{ length: 215, of: "rows of x" }`. */
export interface Extent {
  readonly length: number;
  readonly of: string;
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

function checkExtent(list: unknown, name: string, { length, of }: Extent): void {
  if (!isList(list)) throw new DataError(`${name} must be an array; received ${show(list)}.`);
  if (list.length !== length)
    throw new DataError(`${name} has ${list.length} entries for the ${length} ${of}.`);
}

export function numberList(list: ArrayLike<number>, name: string, extent: Extent): Float64Array {
  checkExtent(list, name, extent);
  const numbers = new Float64Array(list.length);
  for (let i = 0; i < list.length; i++) numbers[i] = typeof list[i] === "number" ? list[i] : Number.NaN;
  const bad = firstUnusable(numbers);
  if (bad >= 0)
    throw new DataError(`${name}, entry ${bad + 1}: received ${show(list[bad])}; ${USABLE_RULE}.`);
  return numbers;
}

export function textList(list: readonly string[], name: string, extent: Extent): readonly string[] {
  checkExtent(list, name, extent);
  const bad = list.findIndex((entry) => typeof entry !== "string");
  if (bad >= 0) throw new DataError(`${name}, entry ${bad + 1}: expected text, received ${show(list[bad])}.`);
  return [...list];
}

export function labelList(list: ArrayLike<Label>, name: string, extent: Extent): readonly Label[] {
  checkExtent(list, name, extent);
  const labels = Array.from(list);
  const bad = labels.findIndex((label) => typeof label !== "string" && !Number.isFinite(label));
  if (bad >= 0) {
    throw new DataError(
      `${name}, entry ${bad + 1}: expected text or a finite number, received ${show(labels[bad])}.`,
    );
  }
  return labels;
}
