import { toRows } from "@foldwise/linalg";
import { isList } from "../data/lists.js";
import { ModelFileError } from "../errors.js";
import { isMatrix, isRecord } from "./state-reader.js";

/**
 * JSON with one field a line and each vector on a line of its own. Refuses what `JSON.stringify` would
 * quietly lose: NaN, infinities, functions, maps.
 */
export function writeState(value: unknown, path = "", indent = ""): string {
  if (value === null || typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) {
    return JSON.stringify(value);
  }
  if (isMatrix(value)) return writeState(toRows(value), path, indent);
  const inner = `${indent}  `;
  const block = (open: string, lines: string[], close: string): string =>
    lines.length === 0 ? open + close : `${open}\n${inner}${lines.join(`,\n${inner}`)}\n${indent}${close}`;
  if (isList(value)) {
    const items = Array.from(value, (item, i) => writeState(item, `${path}[${i}]`, inner));
    return typeof value[0] === "object" ? block("[", items, "]") : `[${items.join(", ")}]`;
  }
  if (isRecord(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value))) {
    const fields = Object.entries(value)
      .filter(([, item]) => item !== undefined)
      .map(
        ([field, item]) =>
          `${JSON.stringify(field)}: ${writeState(item, path ? `${path}.${field}` : field, inner)}`,
      );
    return block("{", fields, "}");
  }
  throw new ModelFileError(`${path}: ${String(value).slice(0, 40)} cannot be saved.`);
}
