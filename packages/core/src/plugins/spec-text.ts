// The text form of plugins with settings: `snv,savgol(window=11,derivative=1),resample(at=[1,2])`. Records stand in braces: `terms=[{of=age}]`.
import type { PluginSpec, Settings, SettingValue } from "../contracts/plugin.js";
import { isList } from "../data/lists.js";
import { SettingError, show } from "../errors.js";

const MOST_DEPTH = 16;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const TOKEN = /"(?:[^"\\]|\\["\\])*"|'[^']*'|[^\s,()[\]{}="']+|\S/g;
const isWord = (token: string): boolean => /^[^\s,()[\]{}="']+$/.test(token);

/** Reads a comma-separated list of specs; "none" and the empty text are the empty list. */
export function parseSpecs(text: string): PluginSpec[] {
  if (["", "none"].includes(text.trim())) return [];
  const tokens = [...text.matchAll(TOKEN)];
  let next = 0;

  function fail(expected: string): never {
    const token = tokens[next];
    const found = token ? `${show(token[0])} at character ${token.index + 1}` : "the end";
    throw new SettingError(`Cannot read ${show(text)}: expected ${expected} but found ${found}.`);
  }
  function accept(token: string): boolean {
    if (tokens[next]?.[0] !== token) return false;
    next++;
    return true;
  }
  function take(expected: string, fits: (token: string) => boolean): string {
    return fits(tokens[next]?.[0] ?? "") ? tokens[next++][0] : fail(expected);
  }
  function listUntil<T>(close: string, item: () => T): T[] {
    const items: T[] = [];
    while (!accept(close)) {
      if (items.length > 0 && !accept(",")) fail(`"," or "${close}"`);
      items.push(item());
    }
    return items;
  }
  function value(depth: number): SettingValue {
    if (depth > MOST_DEPTH) fail(`at most ${MOST_DEPTH} brackets within one another`);
    if (accept("[")) return listUntil("]", () => value(depth + 1));
    if (accept("{")) return settingsUntil("}", depth + 1);
    const token = take("a value", (candidate) => isWord(candidate) || candidate.length > 1);
    if (token[0] === '"') return token.slice(1, -1).replace(/\\(.)/g, "$1");
    if (token[0] === "'") return token.slice(1, -1);
    if (token === "true" || token === "false") return token === "true";
    return NUMBER.test(token) ? Number(token) : token;
  }
  function settingsUntil(close: string, depth: number): Settings {
    const settings = new Map<string, SettingValue>();
    const setting = (): void => {
      if (settings.has(tokens[next]?.[0])) fail("each setting once");
      const key = take("a setting's name", isWord);
      if (!accept("=")) fail('"=", as in name=value,');
      settings.set(key, value(depth));
    };
    listUntil(close, setting);
    return Object.fromEntries(settings);
  }
  function spec(): PluginSpec {
    const name = take("a name", isWord).toLowerCase();
    return { name, settings: accept("(") ? settingsUntil(")", 0) : {} };
  }

  const specs = [spec()];
  while (accept(",")) specs.push(spec());
  return next < tokens.length ? fail('","') : specs;
}

/** The text that `parseSpecs` reads back to the same specs. Steps and estimators are specs too. */
export function formatSpecs(specs: readonly PluginSpec[]): string {
  const texts = specs.map(({ name, settings }) => {
    const pairs = formatPairs(settings);
    return pairs ? `${name}(${pairs})` : name;
  });
  return texts.join(",") || "none";
}

function formatPairs(settings: Settings): string {
  return Object.entries(settings)
    .map(([key, value]) => `${key}=${formatValue(value)}`)
    .join(",");
}

function formatValue(value: SettingValue): string {
  if (typeof value === "object" && isList(value))
    return `[${Array.from(value as readonly SettingValue[], formatValue).join(",")}]`;
  if (typeof value === "object") return `{${formatPairs(value as Settings)}}`;
  if (typeof value !== "string") return String(value);
  // In a search, a bare "|" would part two alternatives.
  const bare =
    isWord(value) && !value.includes("|") && !NUMBER.test(value) && value !== "true" && value !== "false";
  return bare ? value : `"${value.replace(/["\\]/g, "\\$&")}"`;
}

const MOST_SHOWN = 12;

/** For headings and reports: text in which a list of more than 12 entries gives way to its length. */
export function shortenLists(text: string): string {
  const pieces: string[] = [];
  const open: { start: number; entries: number }[] = [];
  for (const [token] of text.matchAll(/"(?:[^"\\]|\\.)*"|[^"[\]{},]+|./gs)) {
    const innermost = token === "]" || token === "}" ? open.pop() : open.at(-1);
    if (token === "[" || token === "{") open.push({ start: pieces.length, entries: 1 });
    if (token === "," && innermost) innermost.entries++;
    pieces.push(token);
    if (token !== "]" || !innermost || innermost.entries <= MOST_SHOWN) continue;
    const numeric = /^\[[-+\d.e, ]+\]$/.test(pieces.splice(innermost.start).join(""));
    const count = innermost.entries.toLocaleString("en").replaceAll(",", "\u00a0");
    pieces.push(`[${count} ${numeric ? "numbers" : "entries"}]`);
  }
  return pieces.join("");
}
