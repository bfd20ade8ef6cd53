// The kinds of model that a blend draws on, each sized to the data.
import type { Candidate } from "@foldwise/validate";
import type { Band } from "./bands.js";
import { after, type Chain } from "./chains.js";

/** A method, all of whose path joins the pool. */
export interface Member {
  /** As it is cross-validated. */
  readonly tried: Candidate;
  /** The same, with a path that need not go beyond this count. */
  upTo(count: number): Candidate;
  /** It is fitted to the square root of the response. */
  readonly root?: boolean;
  /** Only every so many counts are taken, where neighbours differ little. Default 1. */
  readonly stride?: number;
  readonly chain?: Chain;
  readonly band?: Band;
}

/** Of the smallest training set. */
export interface Size {
  readonly rows: number;
  readonly samples: number;
}

const COUNTS = { whole: 25, band: 15, kernel: 40, local: 15 };
/** Beyond this many rows a kernel has columns for `LANDMARKS` of them only. */
const MOST_SQUARE = 3000;
const LANDMARKS = 600;
const LOCAL_SCORES = 25;

function counted(
  preprocess: string,
  method: (count: number) => string,
  most: number,
): Pick<Member, "tried" | "upTo"> {
  const upTo = (count: number): Candidate => ({ preprocess, method: method(count) });
  return { tried: upTo(Math.max(1, most)), upTo };
}

export function plsMember(chain: Chain, band: Band, { samples }: Size, scaled = false): Member {
  const most = Math.min(
    band.step === "none" ? COUNTS.whole : COUNTS.band,
    band.end - band.start,
    samples - 2,
  );
  const method = (count: number): string => `pls(components=${count}${scaled ? ",scale=x" : ""})`;
  return { ...counted(after(chain.text, band.step), method, most), chain, band };
}

export interface KernelInput {
  readonly chain: Chain;
  /** Of each variable after the chain. */
  readonly deviations: Float64Array;
  readonly band: Band;
  readonly scaled: boolean;
  /** g in exp(−g·d²/mean d²). */
  readonly sharpness: number;
}

/**
 * Gaussian kernel PLS. Its width and, while it is cross-validated, the variables' scales are those of all the calibration
 * spectra, so that one kernel serves every fold. No response enters either.
 */
export function kernelMember(
  { chain, deviations, band, scaled, sharpness }: KernelInput,
  size: Size,
): Member {
  const factors = deviations.map((deviation) => (deviation > 0 ? Number((1 / deviation).toPrecision(5)) : 0));
  const variance = deviations
    .subarray(band.start, band.end)
    .reduce((sum, deviation) => sum + (scaled ? Math.sign(deviation) : deviation ** 2), 0);
  const sigma = Number(Math.sqrt((variance || 1) / sharpness).toPrecision(3));
  const name = size.rows > MOST_SQUARE ? `direct-kernel-pls(landmarks=${LANDMARKS},` : "kernel-pls(";
  const method = (count: number, scale: boolean): string =>
    `${name}sigma=${sigma},components=${count}${scale ? ",scale=x" : ""})`;
  const most = Math.max(1, Math.min(COUNTS.kernel, Math.floor(0.8 * size.samples)));
  const weighed = after(chain.text, scaled ? `scale-columns(factors=[${factors.join()}])` : "none");
  return {
    tried: { preprocess: after(weighed, band.step), method: method(most, false) },
    upTo: (count) => ({ preprocess: after(chain.text, band.step), method: method(count, scaled) }),
    stride: most > 4 ? 2 : 1,
    chain,
    band,
  };
}

export function localMember(chain: Chain, variables: number, neighbours: number): Member {
  const method = (count: number): string =>
    `local-pls(neighbours=${neighbours},compress=${LOCAL_SCORES},components=${count})`;
  return { ...counted(chain.text, method, Math.min(COUNTS.local, variables)), chain };
}

export function addedMember(candidate: Candidate): Member {
  return { tried: candidate, upTo: () => candidate };
}
