import type { Model, SpectraInput } from "@foldwise/core";
import { toRows } from "@foldwise/linalg";

/** What a model must go on giving. */
export interface Observed {
  readonly components: number;
  /** At the default count, and at the first and the last. */
  readonly predictions: number[][][];
  readonly interval: number[][][] | null;
}

export function observe(model: Model, spectra: SpectraInput): Observed {
  const { components, maxComponents, fitted } = model;
  const counts = [...new Set([components, 1, maxComponents])];
  const bounds = fitted.predictInterval && model.predictInterval(spectra);
  return {
    components,
    predictions: counts.map((count) => toRows(model.predict(spectra, { components: count }))),
    interval: bounds ? [bounds.lower, bounds.upper].map((bound) => toRows(bound)) : null,
  };
}
