import type { Spectra } from "@foldwise/core";
import { isSpectrum } from "./chains.js";

/** Adjacent columns, from `start` to before `end`. */
export interface Band {
  readonly start: number;
  readonly end: number;
  /** The step that keeps them. */
  readonly step: string;
}

const PARTS = 6;
const LEAST_PART = 4;

export function wholeBand({ x }: Spectra): Band {
  return { start: 0, end: x.columns, step: "none" };
}

/** Every run of adjacent sixths of the axis but the whole. */
export function bandsOf(spectra: Spectra): Band[] {
  const { x, axis } = spectra;
  const parts = isSpectrum(spectra) ? Math.min(PARTS, Math.floor(x.columns / LEAST_PART)) : 0;
  const bands: Band[] = [];
  for (let first = 0; first < parts; first++) {
    for (let last = first + 1; last <= parts - Number(first === 0); last++) {
      const [start, end] = [first, last].map((part) => Math.round((part * x.columns) / parts));
      const [from, to] = axis ? [axis[start], axis[end - 1]].sort((a, b) => a - b) : [start + 1, end];
      bands.push({ start, end, step: `range(from=${from},to=${to}${axis ? "" : ",positions=true"})` });
    }
  }
  return bands;
}

/** The share of their union that both cover. */
export function overlap(a: Band, b: Band): number {
  const shared = Math.max(0, Math.min(a.end, b.end) - Math.max(a.start, b.start));
  return shared / (a.end - a.start + b.end - b.start - shared);
}
