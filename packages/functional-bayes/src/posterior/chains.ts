import { createRandom, type FitContext, type Matrix, type Random } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { checkStorage } from "./limits.js";
import type { ChainSettings } from "./settings.js";

export interface Chain {
  sweep(): void;
  /** The quantities of interest at the current state. Called once for each kept draw; the array may be reused. */
  record(): Float64Array;
}

export interface Sample {
  readonly mean: Float64Array;
  /** One row for each quantity and one column for each draw, chain after chain. Null in a fold. */
  readonly draws: Matrix | null;
}

const SWEEPS_PER_REPORT = 10;

/** Each chain has a stream of its own. A fold makes the same draws as a final fit, but keeps only their mean. */
export function runChains(
  start: (random: Random) => Chain,
  quantities: number,
  { chains, draws: kept, burnIn, thinning, seed }: ChainSettings,
  { final, progress }: Pick<FitContext, "final" | "progress">,
  stage = "sweeps",
): Sample {
  const total = chains * kept;
  if (final) checkStorage(quantities, total);
  const draws = final ? zeros(quantities, total) : null;
  const mean = new Float64Array(quantities);
  const seeds = createRandom(seed);
  const sweeps = burnIn + kept * thinning;
  let column = 0;
  for (let index = 0; index < chains; index++) {
    const chain = start(createRandom(seeds.integer(2 ** 32)));
    for (let sweep = 1; sweep <= sweeps; sweep++) {
      chain.sweep();
      if (sweep > burnIn && (sweep - burnIn) % thinning === 0) {
        const values = chain.record();
        addScaled(mean, 0, 1 / total, values, 0, quantities);
        if (draws) for (let k = 0; k < quantities; k++) draws.data[k * total + column] = values[k];
        column++;
      }
      if (sweep % SWEEPS_PER_REPORT === 0 || sweep === sweeps)
        progress?.({ stage, done: index * sweeps + sweep, total: chains * sweeps });
    }
  }
  return { mean, draws };
}
