import { formatSpecs, type PluginSpec } from "@foldwise/core";
import { shortenLists } from "@foldwise/core/toolkit";

const minus = (text: string): string => text.replace(/-/g, "−");

/** Four significant digits, or a dash for a figure that does not exist. */
export function figure(value: number | null): string {
  if (value === null) return "–";
  const size = Math.abs(value);
  if (size >= 1000 && size < 1e7) return minus(value.toFixed(0));
  return size === 0 ? "0" : minus(size < 1e-4 ? value.toExponential(3) : value.toPrecision(4));
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

/** The ticks of one axis, all in one notation. */
export function tickLabels(values: readonly number[]): string[] {
  const size = Math.max(...values.map(Math.abs));
  return values.map((value) =>
    minus(
      value !== 0 && (size < 1e-3 || size >= 1e6) ? value.toExponential().replace("+", "") : String(value),
    ),
  );
}

/** "1 component", "13 309 samples". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString("en").replace(/,/g, "\u00a0")} ${count === 1 ? noun : plural}`;
}

/** Cuts the middle, since names tend to differ at their ends. */
export function clip(text: string, most: number): string {
  const characters = [...text];
  if (characters.length <= most) return text;
  const tail = Math.floor(most / 2);
  return `${characters.slice(0, most - tail - 1).join("")}…${characters.slice(-tail).join("")}`;
}

export function specText(specs: readonly PluginSpec[]): string {
  return shortenLists(formatSpecs(specs));
}
