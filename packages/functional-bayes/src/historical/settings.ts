import { SettingError } from "@foldwise/core";
import type { WaveletName } from "@foldwise/functional/wavelets";
import { type Grid, TUNING_SETTINGS } from "@foldwise/validate/toolkit";
import { checkChains } from "../posterior/limits.js";
import {
  BAND_SPECS,
  type BandSettings,
  type ChainSettings,
  chainSpecs,
  type Specs,
} from "../posterior/settings.js";
import { WAVELETS } from "../wavelet-names.js";

export interface WaveletHistoricalSettings extends BandSettings, ChainSettings {
  /** Default "db3". */
  readonly wavelet: WaveletName;
  /** Default: 3 up to 128 points, and one more for each doubling. */
  readonly levels?: number;
  /** The share of the predictor's packets that is kept, from the smoothest. Default: tuned. */
  readonly packetShare?: number;
  /** What tuning tries. Default 0.25, 0.5. */
  readonly packetShares?: readonly number[];
  /** Default 5. */
  readonly innerFolds: number;
}

const LEAST_SHARE = 0.001;

export const HISTORICAL_SPECS: Specs<WaveletHistoricalSettings> = {
  wavelet: { type: "choice", choices: WAVELETS, default: "db3", summary: "Of the packets of both curves" },
  levels: {
    type: "integer",
    min: 1,
    max: 6,
    summary: "Depth of the packets; default: by the number of points",
  },
  packetShare: {
    type: "number",
    min: LEAST_SHARE,
    max: 1,
    summary: "The share of the predictor's packets that is kept; default: tuned",
  },
  packetShares: { type: "numbers", summary: "The shares that tuning tries; default: 0.25, 0.5" },
  innerFolds: TUNING_SETTINGS.innerFolds,
  ...BAND_SPECS,
  ...chainSpecs({ draws: 1000, burnIn: 500 }),
};

export function checkHistorical(settings: WaveletHistoricalSettings): void {
  const { packetShare, packetShares } = settings;
  checkChains(settings);
  if (!packetShares) return;
  if (packetShare !== undefined) throw new SettingError("give packetShare or packetShares, not both.");
  if (!(packetShares.length > 0 && packetShares.every((share) => share >= LEAST_SHARE && share <= 1)))
    throw new SettingError(
      `packetShares must be from ${LEAST_SHARE} to 1; received [${packetShares.join(", ")}].`,
    );
}

/** The paper's two shares are not extended: a larger one costs its square in every sweep, and mixes worse. */
export function shareGrid({ packetShare, packetShares }: WaveletHistoricalSettings): Grid {
  const given = packetShare === undefined ? packetShares : [packetShare];
  const values = [...new Set(given ?? [0.25, 0.5])].sort((a, b) => a - b);
  return { name: "packetShare", list: "packetShares", values, limits: given ? [0, 1] : [0.25, 0.5] };
}
