import { definePreprocessor, type Plugin, type Preprocessor, SettingError } from "@foldwise/core";
import { applyFilter, type Filter, trimmedLayout } from "./filter.js";
import { requireEvenStep } from "./spacing.js";

export interface NorrisSettings {
  /** Points left out between one segment and the next. Odd for an odd derivative. Default 5. */
  readonly gap: number;
  /** Points averaged in each segment. Odd for an even derivative. Default 5. */
  readonly segment: number;
  /** From 1 to 4. Per axis unit, or per index without an axis. Default 1. */
  readonly derivative: number;
}

const windowOf = ({ gap, segment, derivative }: NorrisSettings): number =>
  (derivative + 1) * segment + derivative * gap;

/**
 * Norris gap-segment derivative: the d-th difference of d + 1 segment means, over the d-th power of the distance
 * between their centres. Points without a whole window are dropped, from the axis too.
 */
export const norris: Plugin<NorrisSettings, Preprocessor> = definePreprocessor<NorrisSettings>({
  name: "norris",
  kind: "row-wise",
  summary: "Norris gap-segment derivative; trims the ends",
  module: import.meta.url,
  settings: {
    gap: { type: "integer", min: 0, default: 5, summary: "Points left out between segments" },
    segment: { type: "integer", min: 1, default: 5, summary: "Points averaged in each segment" },
    derivative: { type: "integer", min: 1, max: 4, default: 1, summary: "Derivative per axis unit" },
  },
  check(settings) {
    if (windowOf(settings) % 2 === 1) return;
    const name = settings.derivative % 2 === 1 ? "gap" : "segment";
    throw new SettingError(
      `${name} must be odd for derivative ${settings.derivative}, so that the result falls on a point of the axis; ` +
        `received ${settings[name]}.`,
    );
  },
  prepare(settings, input) {
    const { gap, segment, derivative } = settings;
    const window = windowOf(settings);
    if (window > input.variables) {
      throw new SettingError(
        `gap ${gap} and segment ${segment} span ${window} points for derivative ${derivative}, ` +
          `but may span at most the ${input.variables} variables of the spectra.`,
      );
    }
    const pitch = gap + segment;
    const distance =
      pitch * requireEvenStep(input.axis, "Resample first, or use savgol with spacing=uneven.");
    const weights = new Float64Array(window);
    // Segment j has the weight (−1)^(d − j)·C(d, j).
    let weight = 1 / (segment * (-distance) ** derivative);
    for (let j = 0; j <= derivative; j++) {
      weights.fill(weight, j * pitch, j * pitch + segment);
      weight *= -(derivative - j) / (j + 1);
    }
    const filter: Filter = { window, weights, stride: 0, total: 0 };
    return { output: trimmedLayout(input, window), apply: (row, out) => applyFilter(filter, row, out, 0) };
  },
});
