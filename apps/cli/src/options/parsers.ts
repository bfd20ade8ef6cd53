import { InvalidArgumentError } from "commander";

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

export function share(text: string): number {
  if (Number(text) > 0 && Number(text) < 1) return Number(text);
  throw new InvalidArgumentError("It must be a number between 0 and 1.");
}

export type FoldCount = number | "loo";

export function foldCount(text: string): FoldCount {
  if (text.toLowerCase() === "loo") return "loo";
  if (/^\d+$/.test(text) && Number(text) >= 2) return Number(text);
  throw new InvalidArgumentError('It must be a whole number, 2 or more, or "loo".');
}

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

/** Names separated by commas; `\,` is a comma within a name. Repeating the flag adds more. */
export function names(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(/(?<!\\),/).map((name) => name.replaceAll("\\,", ",").trim())];
}

/** For a comma-separated list: repeating the flag continues it. */
export function appended(text: string, earlier?: string): string {
  return earlier === undefined ? text : `${earlier},${text}`;
}
