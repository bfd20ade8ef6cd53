import { BAND_SPECS, type BandSettings, type Specs } from "../posterior/settings.js";

/** What all function-on-scalar methods share. */
export interface EffectSettings extends BandSettings {
  /** Without it nothing is centred, and the first factor has an effect for every level. Default true. */
  readonly intercept: boolean;
  /** Reference levels, such as "sex=male". Default: each factor's first. */
  readonly references?: readonly string[];
  /** The fewest neighbouring flagged points that make a region. Default 3. */
  readonly shortestRegion: number;
}

export const EFFECT_SPECS: Specs<EffectSettings> = {
  intercept: { type: "boolean", default: true, summary: "Fit an intercept curve" },
  references: { type: "texts", summary: "Reference levels, such as sex=male; default: each factor's first" },
  ...BAND_SPECS,
  shortestRegion: { type: "integer", min: 1, default: 3, summary: "The fewest points in a flagged region" },
};
