import { DataError } from "@foldwise/core";
import { listOf, quote } from "../messages.js";

export function fold(name: string): string {
  return name.normalize("NFC").replace(/\s+/g, " ").trim().toLowerCase();
}

/** From strict to loose: as written, in any letter case, without a unit in brackets. */
const SPELLINGS: readonly ((name: string) => string)[] = [
  (name) => name,
  fold,
  (name) => fold(name).replace(/ ?[([][^([]*[)\]]$/, ""),
];

const indexes = new WeakMap<readonly string[], Map<string, number[]>[]>();

function indexBy(names: readonly string[], spell: (name: string) => string): Map<string, number[]> {
  const index = new Map<string, number[]>();
  for (const [j, name] of names.entries()) if (!index.get(spell(name))?.push(j)) index.set(spell(name), [j]);
  return index;
}

/** The indices of `wanted` in `names`, under the strictest spelling that finds any. */
export function matchingNames(names: readonly string[], wanted: string): readonly number[] {
  const known = indexes.get(names) ?? [];
  indexes.set(names, known);
  for (const [level, spell] of SPELLINGS.entries()) {
    known[level] ??= indexBy(names, spell);
    const found = known[level].get(level === 0 ? wanted : fold(wanted));
    if (found) return found;
  }
  return [];
}

export function requireName(file: string, names: readonly string[], wanted: string, kind = "column"): number {
  const found = matchingNames(names, wanted);
  if (found.length === 1) return found[0];
  if (found.length === 0) throw unknownName(file, names, wanted, kind);
  throw new DataError(`${file}: ${found.length} ${kind}s are named ${quote(wanted)}; rename all but one.`);
}

export function unknownName(
  file: string,
  names: readonly string[],
  wanted: string,
  kind = "column",
): DataError {
  const known = names.length > 0 ? `There are: ${listOf(names, 30)}.` : `It has no named ${kind}s.`;
  return new DataError(`${file}: there is no ${kind} ${quote(wanted)}. ${known}`);
}
