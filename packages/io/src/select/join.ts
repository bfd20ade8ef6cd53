import { DataError, type Warning } from "@foldwise/core";
import { isCounter } from "../grid/sequences.js";
import { namesIndex, namesSample } from "../grid/words.js";
import { counted, listOf, quote, stem } from "../messages.js";
import type { TableHead } from "../table/build.js";
import type { Column, Table } from "../types.js";
import { fold } from "./names.js";

/** For each spectrum, its row among the reference values, or −1. */
export interface Join {
  readonly rows: readonly number[];
  /** The column that held the names. */
  readonly key: Column | null;
  readonly warnings: readonly Warning[];
}

/** From strict to loose: as written, in any letter case, without a file extension, as a number ("007" is 7). */
const SPELLINGS: readonly ((name: string) => string)[] = [
  (name) => name.normalize("NFC"),
  fold,
  (name) => fold(stem(name)),
  (name) => fold(stem(name)).replace(/^0*(\d+)(?:\.0+)?$/, "$1"),
];

function byRow(spectra: TableHead, references: Table): Join {
  if (references.rows !== spectra.rows) {
    throw new DataError(
      `${references.name} has ${counted(references.rows, "row")} of reference values for the ` +
        `${counted(spectra.rows, "spectrum", "spectra")} of ${spectra.name}. To be joined by row they must agree; ` +
        "write NA for a missing value, and see --layout if the spectra are in columns.",
    );
  }
  return { rows: Array.from({ length: spectra.rows }, (_, row) => row), key: null, warnings: [] };
}

/** The column and the spelling that match the most samples. */
function bestKey(samples: readonly string[], candidates: readonly Column[]) {
  let best = { key: candidates[0], spell: SPELLINGS[0], matches: 0 };
  for (const key of candidates) {
    for (const spell of SPELLINGS) {
      const known = new Set(key.text?.map(spell));
      const matches = samples.filter((name) => known.has(spell(name))).length;
      // A looser spelling must not merge samples that differ.
      const merges = spell !== SPELLINGS[0] && new Set(samples.map(spell)).size < new Set(samples).size;
      if (matches > best.matches && !merges) best = { key, spell, matches };
      if (best.matches === samples.length) return best;
    }
  }
  return best;
}

function repeats(names: readonly string[]): string[] {
  const seen = new Set<string>();
  return [...new Set(names.filter((name) => seen.size === seen.add(name).size))];
}

function indexColumns({ columns, decisions }: TableHead): Column[] {
  return columns.filter((column) =>
    decisions.columns.some(({ name, role }) => role === "index" && name === column.name),
  );
}

/** Row numbers and unlabelled numbers serve as names only if nearly all of them match. */
function numericKey(
  samples: readonly string[],
  candidates: readonly Column[],
): ReturnType<typeof bestKey> | null {
  const distinct = candidates.filter(
    ({ text, numbers }) => numbers.every(Number.isInteger) && new Set(text).size === numbers.length,
  );
  const best = bestKey(samples, distinct);
  if (best.matches === 0 || best.matches < 0.9 * Math.min(samples.length, best.key.numbers.length))
    return null;
  // Two counters only number their rows, perhaps one from 0 and one from 1.
  return isCounter(samples.map(Number)) && isCounter([...best.key.numbers]) ? null : best;
}

/** A column of whole numbers that has the same header in both files, such as a laboratory's own numbers. */
function sharedKey(spectra: TableHead, references: Table) {
  for (const { name, text: samples, numbers } of spectra.columns) {
    if (!samples || namesIndex(name) || !numbers.every(Number.isInteger)) continue;
    const namesakes = references.columns.filter((column) => fold(column.name) === fold(name));
    const found = numericKey(samples, namesakes);
    if (found) return { samples, ...found };
  }
  return null;
}

/** The names on the spectra's side, and the column of references that holds them too. Null if there are none. */
function findKeys(spectra: TableHead, references: Table) {
  const titled = references.columns.filter(({ text }) => text !== null && text === references.samples);
  const texts = references.columns.filter(({ text, numbers }) => text && !numbers.some(Number.isFinite));
  const samples = spectra.samples ?? indexColumns(spectra)[0]?.text;
  if (!samples) return sharedKey(spectra, references);
  const named = spectra.samples && bestKey(samples, [...titled, ...texts]);
  if (named && named.matches > 0) return { samples, ...named };
  const numbered = numericKey(samples, [
    ...titled,
    ...(references.columns.length > 1 ? references.columns : []),
  ]);
  if (numbered) return { samples, ...numbered };
  const shared = sharedKey(spectra, references);
  if (shared) return shared;
  // A column that only happens to be text, such as classes, does not make the file one with names.
  const hasNames = titled.some(
    ({ name, text }) => namesSample(name) || new Set(text).size === references.rows,
  );
  return named && hasNames ? { samples, ...named } : null;
}

export function joinReferences(spectra: TableHead, references: Table, how: "name" | "row" | undefined): Join {
  const keys = how === "row" ? null : findKeys(spectra, references);
  if (!keys && how === "name")
    throw new DataError(
      `${(spectra.samples ? references : spectra).name}: there are no sample names to join by.`,
    );
  if (!keys) {
    const order = spectra.samples && how === undefined ? listOf(spectra.samples, 3) : null;
    const message = `${references.name} has no sample names, so its rows were joined in order to ${order}. If that is right, --join row says so.`;
    return { ...byRow(spectra, references), warnings: order ? [{ code: "JOINED_BY_ROW", message }] : [] };
  }
  const { samples, key, spell, matches } = keys;
  const names = key.text ?? [];
  if (matches === 0) {
    throw new DataError(
      `No sample name of ${spectra.name} (${listOf(samples, 3)}) is in ${references.name} (${listOf(names, 3)}). ` +
        "Correct the names, or give --join row if both are in the same order.",
    );
  }

  const warnings: Warning[] = [];
  const report = (code: string, listed: readonly string[], file: string, what: string) => {
    if (listed.length > 0)
      warnings.push({
        code,
        message: `${file}: ${counted(listed.length, "name")} ${what}: ${listOf(listed, 5)}.`,
      });
  };
  report(
    "REPEATED_NAMES",
    repeats(samples),
    spectra.name,
    "repeated (if these are repeated scans, see --group)",
  );
  if (names.length === samples.length && names.every((name, row) => spell(name) === spell(samples[row])))
    return { ...byRow(spectra, references), key, warnings };

  const rowOf = new Map<string, number>();
  for (const [row, name] of names.entries()) {
    const earlier = rowOf.get(spell(name));
    if (earlier === undefined) {
      if (name !== "") rowOf.set(spell(name), row);
    } else if (
      references.columns.some((column) => column !== key && column.text?.[row] !== column.text?.[earlier])
    )
      throw new DataError(
        `${key.place(row)}: ${quote(name)} is repeated with other values; it is also at ${key.place(earlier)}.`,
      );
  }
  const rows = samples.map((name) => rowOf.get(spell(name)) ?? -1);
  const wanted = new Set(samples.map(spell));
  report("REPEATED_NAMES", repeats(names), references.name, "repeated with the same values");
  report(
    "UNMATCHED_NAMES",
    samples.filter((_, row) => rows[row] < 0),
    spectra.name,
    `not in ${references.name}, left out`,
  );
  report(
    "UNMATCHED_NAMES",
    names.filter((name) => !wanted.has(spell(name))),
    references.name,
    "without a spectrum",
  );
  return { rows, key, warnings };
}
