import { formatSpecs, type Method, type Plugin, parseSpecs, SettingError } from "@foldwise/core";
import { type Candidate, toMethod } from "@foldwise/validate";
import { resolveMethod } from "./method-file.js";
import type { MethodFlags } from "./options/groups.js";

/** `--components` and `--scale` are shorthand for the method's settings of those names. */
export function withShorthand(method: string, { components, scale }: MethodFlags<unknown>): string {
  const shorthand = Object.entries({ components, scale }).filter(([, value]) => value !== undefined);
  const specs = parseSpecs(method).map(({ name, settings }) => {
    const twice = shorthand.find(([setting]) => setting in settings);
    if (twice)
      throw new SettingError(`${twice[0]} is given both by --${twice[0]} and in --method "${method}".`);
    return { name, settings: { ...settings, ...Object.fromEntries(shorthand) } as typeof settings };
  });
  return formatSpecs(specs);
}

export interface ChosenMethod {
  readonly method: Method;
  readonly candidate: Candidate;
}

export function chooseMethod(flags: MethodFlags, plugins: readonly Plugin[]): ChosenMethod {
  const candidate = {
    preprocess: formatSpecs(parseSpecs(flags.preprocess ?? "")),
    method: withShorthand(resolveMethod(flags.method ?? "pls"), flags),
  };
  return { candidate, method: toMethod(candidate, plugins) };
}

/** For headings. Long lists of numbers are cut short. */
export function describeCandidate({ preprocess, method }: Candidate): string {
  return (preprocess === "none" ? method : `${preprocess} → ${method}`).replace(
    /\[([^\]]{40})[^\]]{10,}\]/g,
    "[$1…]",
  );
}
