// A member in the words of a method file.
import { formatSpecs, type PluginSpec, parseSpecs } from "@foldwise/core";
import { shortenLists } from "@foldwise/core/toolkit";
import type { MemberSettings } from "./types.js";

const DERIVATIVES = ["smoothing", "first derivative", "second derivative"];
const KINDS: Readonly<Record<string, string>> = {
  pls: "PLS",
  "kernel-pls": "kernel PLS",
  "direct-kernel-pls": "kernel PLS",
  "local-pls": "local PLS",
};

export interface MemberWords {
  readonly chain: string;
  /** In axis units, or in positions from 1; null for the whole axis. */
  readonly band: { readonly from: number; readonly to: number; readonly text: string } | null;
  readonly kind: string;
  readonly model: string;
}

function stepWords(spec: PluginSpec): string {
  const { window, order = 2, derivative = 0 } = spec.settings;
  if (spec.name === "snv") return "SNV";
  if (spec.name === "detrend" && spec.settings.order === 2) return "quadratic detrend";
  const filter = spec.name === "savgol" && DERIVATIVES[derivative as number];
  if (!filter) return shortenLists(formatSpecs([spec]));
  return `${filter} (Savitzky–Golay, ${window ? `${window} points, ` : ""}degree ${order})`;
}

const short = (value: number): number => Number(value.toPrecision(6));

export function wordsOf({ preprocess, method, counts, root }: MemberSettings): MemberWords {
  const steps = parseSpecs(preprocess);
  const { from, to, positions, drop } =
    steps.at(-1)?.name === "range" ? (steps.at(-1) as PluginSpec).settings : ({} as PluginSpec["settings"]);
  const isBand = typeof from === "number" && typeof to === "number" && !drop;
  const [{ name, settings }] = parseSpecs(method);
  const [first, last] = [counts[0], counts[counts.length - 1]];
  const span = first === last ? `${first}` : `${first} to ${last}`;
  const known = Object.hasOwn(KINDS, name);
  const details = [
    settings.scale === "x" && "autoscaled",
    settings.sigma && `${settings.kernel ?? "Gaussian"} width ${settings.sigma}`,
    settings.neighbours && `${settings.neighbours} neighbours`,
    `${span} component${last === 1 ? "" : "s"}`,
  ];
  const model = known
    ? `${KINDS[name]}, ${details.filter(Boolean).join(", ")}`
    : `${shortenLists(method)}, position ${span}`;
  return {
    chain: (isBand ? steps.slice(0, -1) : steps).map(stepWords).join(", then ") || "no preprocessing",
    band: isBand
      ? { from, to, text: `${positions ? "variables " : ""}${short(from)} to ${short(to)}` }
      : null,
    kind: known ? KINDS[name] : name,
    model: root ? `${model}, on the square root of the response` : model,
  };
}

export function describeMember(member: MemberSettings): string {
  const { chain, band, model } = wordsOf(member);
  return `${chain}; ${band?.text ?? "whole axis"}; ${model}`;
}
