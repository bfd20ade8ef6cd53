import type { SettingSpec } from "@foldwise/core";

export interface ChainSettings {
  /** Independent chains. Default 2. */
  readonly chains: number;
  /** Draws kept of each chain. */
  readonly draws: number;
  /** Sweeps dropped at the start of each chain. */
  readonly burnIn: number;
  /** Sweeps for each kept draw. Default 1. */
  readonly thinning: number;
  /** Default 1. */
  readonly seed: number;
}

export interface BandSettings {
  /** Of the bands. One minus this is the level of the flags and of the false discovery rate. Default 0.95. */
  readonly confidence: number;
  /** The size, in the effect's unit, that a value must exceed to be flagged. The false discovery rate needs it. */
  readonly minimumEffect?: number;
}

export type Specs<S> = { readonly [Name in keyof S]-?: SettingSpec };

export const LEAST_DRAWS = 20;

export function chainSpecs({ draws, burnIn }: Pick<ChainSettings, "draws" | "burnIn">): Specs<ChainSettings> {
  return {
    chains: { type: "integer", min: 1, max: 64, default: 2, summary: "Independent chains" },
    draws: { type: "integer", min: LEAST_DRAWS, default: draws, summary: "Draws kept of each chain" },
    burnIn: {
      type: "integer",
      min: 0,
      default: burnIn,
      summary: "Sweeps dropped at the start of each chain",
    },
    thinning: { type: "integer", min: 1, default: 1, summary: "Sweeps for each kept draw" },
    seed: { type: "integer", min: 0, max: 2 ** 32 - 1, default: 1, summary: "Seed of all draws" },
  };
}

export const BAND_SPECS: Specs<BandSettings> = {
  confidence: { type: "number", min: 0.5, max: 0.9999, default: 0.95, summary: "Of the bands and flags" },
  minimumEffect: {
    type: "number",
    min: 0,
    summary: "The size an effect must exceed to be flagged; turns on the false discovery rate",
  },
};
