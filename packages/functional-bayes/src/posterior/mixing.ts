// Whether chains agree, and what their draws are worth (Gelman et al., Bayesian Data Analysis, 3rd edition, 11.4–11.5).
import type { Description, Warning } from "@foldwise/core";
import { dot } from "@foldwise/linalg/toolkit";

export interface Mixing {
  /** Split R-hat: near 1 when the halves of all chains agree. */
  readonly rHat: number;
  /** The number of independent draws that would give as good a mean. */
  readonly effectiveDraws: number;
}

const MOST_R_HAT = 1.1;
const LEAST_EFFECTIVE = 50;
/** Stands for infinity, which a model file cannot hold, when chains stand still at different values. */
const STUCK_R_HAT = 1e6;

/** `draws` holds chains of equal length one after another, and must vary. They are overwritten. */
export function mixingOf(draws: Float64Array, chains: number): Mixing {
  const chainLength = draws.length / chains;
  const length = chainLength >> 1;
  const halves = 2 * chains;
  const starts = Array.from(
    { length: halves },
    (_, h) => (h >> 1) * chainLength + (h % 2) * (chainLength - length),
  );
  const means = starts.map((start) => {
    let sum = 0;
    for (let i = start; i < start + length; i++) sum += draws[i];
    for (let i = start; i < start + length; i++) draws[i] -= sum / length;
    return sum / length;
  });
  const grand = means.reduce((sum, mean) => sum + mean) / halves;
  const between = means.reduce((sum, mean) => sum + (mean - grand) ** 2, 0) / (halves - 1);
  const autocovariance = (lag: number): number =>
    starts.reduce((sum, start) => sum + dot(draws, start, draws, start + lag, length - lag), 0) /
    (halves * (length - 1));
  const within = autocovariance(0);
  if (!(within > 0)) return { rHat: STUCK_R_HAT, effectiveDraws: chains };
  const pooled = (within * (length - 1)) / length + between;
  const correlation = (lag: number): number => 1 - (within - autocovariance(lag)) / pooled;

  // Geyer's initial monotone sequence: add pairs of correlations while they stay positive, and never let them rise.
  let time = -1;
  for (let lag = 0, last = 2; lag + 1 < length; lag += 2) {
    last = Math.min(last, correlation(lag) + correlation(lag + 1));
    if (!(last > 0)) break;
    time += 2 * last;
  }
  return {
    rHat: Math.min(Math.sqrt(pooled / within), STUCK_R_HAT),
    effectiveDraws: (halves * length) / Math.max(time, 1),
  };
}

/** The largest R-hat and the fewest effective draws; null if there are none. */
export function worstMixing(all: readonly (Mixing | null)[]): Mixing | null {
  return all.reduce(
    (worst, one) =>
      worst && one
        ? {
            rHat: Math.max(worst.rHat, one.rHat),
            effectiveDraws: Math.min(worst.effectiveDraws, one.effectiveDraws),
          }
        : (worst ?? one),
    null,
  );
}

export function mixesWell(mixing: Mixing | null): boolean {
  return !mixing || (mixing.rHat <= MOST_R_HAT && mixing.effectiveDraws >= LEAST_EFFECTIVE);
}

export function mixingWarnings(mixing: Mixing | null, advice?: string): Warning[] {
  if (!mixing || mixesWell(mixing)) return [];
  // Twice what would just do, since the estimate is rough.
  const factor = Math.max(2, Math.ceil((2 * LEAST_EFFECTIVE) / mixing.effectiveDraws));
  const message =
    `The chains mix poorly: at worst, split R-hat is ${mixing.rHat.toFixed(3)} (wanted: ${MOST_R_HAT} or less) and the effective ` +
    `sample size ${Math.floor(mixing.effectiveDraws)} (wanted: ${LEAST_EFFECTIVE} or more). ` +
    (advice ?? `Make burnIn and thinning ${factor} times as large.`);
  return [{ code: "NOT_CONVERGED", message }];
}

export function mixingFacts(mixing: Mixing | null): Description["facts"] {
  if (!mixing) return [];
  return [
    { label: "Largest split R-hat", value: Number(mixing.rHat.toFixed(3)) },
    { label: "Smallest effective sample size", value: Math.floor(mixing.effectiveDraws) },
    { label: "Converged", value: mixesWell(mixing) ? "yes" : "no" },
  ];
}
