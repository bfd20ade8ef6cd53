import type { Method, Plugin } from "@foldwise/core";
import { maxComponents } from "@foldwise/pls/toolkit";
import { defineTunedEstimator } from "@foldwise/validate";
import { buildLibrary, CENTRED, readLibrary } from "./library.js";
import { localFitted } from "./local-fitted.js";

export interface LocalPlsSettings {
  /** The most components of a local model. Default: 15, or as many as the data allow, of which the best count is tuned. */
  readonly components?: number;
  /** Default: tuned, from 25 to 400. */
  readonly neighbours?: number;
  /** The global PLS scores in which distance is measured. Default 8. */
  readonly scores: number;
  /** Model a is the mean of the predictions with a − run + 1 to a components. Default 5. */
  readonly run: number;
  /** Fit the local models to this many global scores instead of the spectra, which is quicker and keeps the file small. */
  readonly compress?: number;
  /** Default 5. */
  readonly innerFolds: number;
  /** Of the inner folds. Default 1. */
  readonly seed: number;
}

const USUAL_COUNT = 15;
const NEIGHBOURS = [400, 200, 100, 50, 25];

/** Predicts each spectrum by a PLS model of its nearest neighbours in the scores of a global one, weighted by distance. */
export const localPls: Plugin<LocalPlsSettings, Method> = defineTunedEstimator({
  name: "local-pls",
  summary: "A PLS model of each spectrum's nearest neighbours, for large and mixed libraries",
  module: import.meta.url,
  settings: {
    components: {
      type: "integer",
      min: 1,
      summary: `Most components; ${USUAL_COUNT} or what the data allow, if not given`,
    },
    neighbours: { type: "integer", min: 3, summary: "Rows in each local model; tuned if not given" },
    scores: { type: "integer", min: 1, default: 8, summary: "Global PLS scores that measure distance" },
    run: { type: "integer", min: 1, default: 5, summary: "Successive counts whose predictions are averaged" },
    compress: {
      type: "integer",
      min: 1,
      summary: "Fit the local models to this many global scores, not to the spectra",
    },
  },
  tuning: {
    neighbours({ x: { rows } }) {
      const values = [...new Set(NEIGHBOURS.map((count) => Math.max(3, Math.min(count, rows))))];
      return {
        values,
        simpler: [800, 1600].filter((count) => count < rows),
        limits: [Math.min(25, rows), rows],
      };
    },
  },
  hasCoefficients: false,
  // Neighbours are samples, however often each was scanned.
  countsRows: () => true,
  maxComponents: ({ components }, size) =>
    maxComponents(
      { ...CENTRED, components: components ?? Math.min(USUAL_COUNT, size.samples - 1, size.variables) },
      size,
    ),
  fit: (settings, data, context) =>
    localFitted(buildLibrary(data, settings, context.backend), settings, context),
  restore: (settings, saved, context) =>
    localFitted(readLibrary(saved, settings, context), settings, context),
});
