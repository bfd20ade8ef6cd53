import type { Warning } from "@foldwise/core";
import { clearProgress } from "./progress.js";

/** Names come from users' files: a control character in one must not reach the terminal. */
export function printable(text: string): string {
  return text.replace(/\s*\n\s*/g, " ").replace(/\p{Cc}/gu, "?");
}

export function printText(text: string): void {
  clearProgress();
  process.stdout.write(text);
}

export function printLines(lines: readonly string[]): void {
  printText(`${lines.map(printable).join("\n")}\n`);
}

/** Warnings become their messages, and typed arrays plain ones. */
export function printJson(value: object): void {
  const plain = (key: string, item: unknown): unknown => {
    if (key === "warnings") return (item as Warning[]).map(({ message }) => message);
    return ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item;
  };
  printText(`${JSON.stringify(value, plain)}\n`);
}

export function printWarnings(warnings: readonly Warning[]): void {
  clearProgress();
  for (const message of new Set(warnings.map((warning) => warning.message)))
    process.stderr.write(`foldwise: warning: ${printable(message)}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`foldwise: ${printable(message)}\n`);
}

/** A result goes out as JSON or as lines, and its warnings go to standard error either way. */
export function printResult(
  asJson: boolean | undefined,
  result: { readonly warnings: readonly Warning[] },
  lines: () => string[],
): void {
  if (asJson) printJson(result);
  else printLines(lines());
  printWarnings(result.warnings);
}
