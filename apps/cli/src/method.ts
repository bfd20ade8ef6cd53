import { formatSpecs, type Method, type Plugin, parseSpecs, SettingError } from "@foldwise/core";
import { shortenLists } from "@foldwise/core/toolkit";
import { type Candidate, toMethod } from "@foldwise/validate";
import { resolveMethod } from "./method-file.js";
import type { MethodFlags } from "./options/groups.js";

/**
 * `--components` and `--scale` are shorthand for the method's settings of those names, and `--seed` is its seed unless
 * it has its own. Among `several` methods, each takes the flags that it has a setting for.
 */
export function withShorthand(
  method: string,
  flags: SharedFlags,
  plugins: readonly Plugin[],
  several = false,
): string {
  const specs = parseSpecs(method).map(({ name, settings }) => {
    const has = (setting: string): boolean =>
      plugins.some(({ info }) => info.name === name && setting in info.settings);
    const given = Object.entries({ components: flags.components, scale: flags.scale }).filter(
      ([, value]) => value !== undefined,
    );
    const shorthand = given.filter(([setting]) => !several || has(setting));
    const twice = shorthand.find(([setting]) => setting in settings);
    if (twice)
      throw new SettingError(`${twice[0]} is given both by --${twice[0]} and in --method "${method}".`);
    if (flags.seed !== undefined && has("seed") && !("seed" in settings))
      shorthand.push(["seed", flags.seed]);
    return { name, settings: { ...settings, ...Object.fromEntries(shorthand) } as typeof settings };
  });
  return formatSpecs(specs);
}

type SharedFlags = MethodFlags<unknown> & { readonly seed?: number };

export interface ChosenMethod {
  readonly method: Method;
  readonly candidate: Candidate;
}

export function chooseMethod(flags: MethodFlags, plugins: readonly Plugin[]): ChosenMethod {
  const candidate = {
    preprocess: formatSpecs(parseSpecs(flags.preprocess ?? "")),
    method: withShorthand(resolveMethod(flags.method ?? "pls"), flags, plugins),
  };
  return { candidate, method: toMethod(candidate, plugins) };
}

/** For headings. */
export function describeCandidate({ preprocess, method }: Candidate): string {
  return shortenLists(preprocess === "none" ? method : `${preprocess} → ${method}`);
}
