// The text form of plugins with settings: `snv,savgol(window=11,derivative=1),resample(at=[1,2])`.
import type { PluginSpec, SettingValue } from "../contracts/plugin.js";
import { SettingError, show } from "../errors.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const TOKEN = /"(?:[^"\\]|\\["\\])*"|'[^']*'|[^\s,()[\]="']+|\S/g;
const isWord = (token: string): boolean => /^[^\s,()[\]="']+$/.test(token);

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
  function value(): SettingValue {
    if (accept("[")) return listUntil("]", () => Number(take("a number", (token) => NUMBER.test(token))));
    const token = take("a value", (candidate) => isWord(candidate) || candidate.length > 1);
    if (token[0] === '"') return token.slice(1, -1).replace(/\\(.)/g, "$1");
    if (token[0] === "'") return token.slice(1, -1);
    if (token === "true" || token === "false") return token === "true";
    return NUMBER.test(token) ? Number(token) : token;
  }
  function spec(): PluginSpec {
    const name = take("a name", isWord).toLowerCase();
    const settings = new Map<string, SettingValue>();
    const setting = (): void => {
      if (settings.has(tokens[next]?.[0])) fail("each setting once");
      const key = take("a setting's name", isWord);
      if (!accept("=")) fail('"=", as in name=value,');
      settings.set(key, value());
    };
    if (accept("(")) listUntil(")", setting);
    return { name, settings: Object.fromEntries(settings) };
  }

  const specs = [spec()];
  while (accept(",")) specs.push(spec());
  return next < tokens.length ? fail('","') : specs;
}

/** The text that `parseSpecs` reads back to the same specs. Steps and estimators are specs too. */
export function formatSpecs(specs: readonly PluginSpec[]): string {
  const texts = specs.map(({ name, settings }) => {
    const pairs = Object.entries(settings).map(([key, value]) => `${key}=${formatValue(value)}`);
    return pairs.length > 0 ? `${name}(${pairs.join(",")})` : name;
  });
  return texts.join(",") || "none";
}

function formatValue(value: SettingValue): string {
  if (typeof value === "object") return `[${value.join(",")}]`;
  if (typeof value !== "string") return String(value);
  const bare = isWord(value) && !NUMBER.test(value) && value !== "true" && value !== "false";
  return bare ? value : `"${value.replace(/["\\]/g, "\\$&")}"`;
}
