import { UNIT_PATTERN, unitIn } from "./words.js";

const LABEL = new RegExp(
  String.raw`^(\D*?)([-+−]?(?:\d+(?:[.,]\d*)?|(?<![\w.])[.,]\d+)(?:e[-+.]?\d+)?)(?:[\s_.]*[([]?(${UNIT_PATTERN})[)\].]?)?$`,
  "i",
);

/** So many labels with one prefix, such as "spc.1100", are an axis. */
const FAMILY_SIZE = 8;

interface Parsed {
  readonly prefix: string;
  readonly value: number;
  readonly hasUnit: boolean;
}

function parse(label: string): Parsed | null {
  // MATLAB and janitor spell 850.5 as x850_5, and spreadsheets 1000 as 1 000.
  const plain = label
    .replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^(x\d{3,})_(?=\d)/i, "$1.")
    .replace(/^(\d{1,3})[\s'’](?=\d{3}(?!\d))/, "$1");
  const match = label.length <= 80 ? LABEL.exec(plain) : null;
  if (!match) return null;
  // R spells −122.4 as X.122.4 and 1e+03 as X1e.03; the hyphen of "NIR-850" is not a sign.
  const digits = match[2].replace(",", ".").replace("−", "-").replace(/e\./i, "e");
  const prefix = match[1] === "X." ? "X" : match[1];
  const value = /[a-z]$/i.test(prefix) && prefix !== "X" ? Math.abs(Number(digits)) : Number(digits);
  if (!Number.isFinite(value)) return null;
  return { prefix, value: match[1] === "X." ? -value : value, hasUnit: match[3] !== undefined };
}

function standsAlone({ prefix }: Parsed): boolean {
  return prefix === "" || prefix === "X";
}

/** The position in `1100`, `X1100` or `1100 nm`; NaN for any other label. */
export function axisValue(label: string): number {
  const parsed = parse(label);
  return parsed && (standsAlone(parsed) || parsed.hasUnit) ? parsed.value : Number.NaN;
}

/** The position that each label gives, or NaN. Numbered names such as V1, V2, … are not positions. */
export function axisValues(labels: readonly string[]): { values: number[]; unit: string | null } {
  const plain = labels.map(parse);
  // Among x0, x2, …, MATLAB's x_2 is −2.
  const hasSigns = plain.filter((entry) => entry?.prefix === "x").length >= FAMILY_SIZE;
  const parsed = plain.map((entry) =>
    hasSigns && entry?.prefix === "x_" ? { ...entry, prefix: "x", value: -entry.value } : entry,
  );
  const families = new Map<string, Parsed[]>();
  for (const entry of parsed) {
    if (!entry) continue;
    const key = standsAlone(entry) ? "" : entry.prefix;
    if (!families.get(key)?.push(entry)) families.set(key, [entry]);
  }
  // Several families such as "hip@" and "knee@" are named curves, and none is the axis.
  const named = [...families.keys()].filter((prefix) => prefix.endsWith("@"));
  if (named.length > 1) for (const prefix of named) families.delete(prefix);
  const isAxis = ([prefix, members]: [string, Parsed[]]) =>
    prefix === "" ||
    (members.length >= 3 && members.every(({ hasUnit }) => hasUnit)) ||
    (members.length >= FAMILY_SIZE && (prefix === "x" || members.every(({ value }) => value >= 100)));
  const largest = [...families].filter(isAxis).sort((a, b) => b[1].length - a[1].length)[0];
  const members = new Set(largest?.[1]);
  const values = parsed.map((entry) => (entry && members.has(entry) ? entry.value : Number.NaN));
  return { values, unit: unitIn(labels[values.findIndex(Number.isFinite)] ?? "") };
}
