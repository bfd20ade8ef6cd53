import { definePreprocessor, type Plugin, type Preprocessor, SettingError } from "@foldwise/core";
import { checkMonotonic } from "@foldwise/linalg/toolkit";
import { applyFilter, type Filter, trimmedLayout } from "./filter.js";
import { requireEvenStep } from "./spacing.js";
import { addMiddleWeights, fillEdge, fitWindow, type WindowFit } from "./window-fit.js";

export interface SavgolSettings {
  /** Points in each fit: odd, and no more than the spectrum has. Default 11. */
  readonly window: number;
  /** Degree of the polynomial: less than `window`, and at most 100. Default 2. */
  readonly order: number;
  /** From 0 (smoothing) to `order`. Per axis unit, or per index without an axis. Default 0. */
  readonly derivative: number;
  /**
   * The half window at each end: "fit" reads it off the polynomial of the end window, "trim" drops it, from the
   * axis too. Default "fit".
   */
  readonly edges: "fit" | "trim";
  /**
   * "even" needs an axis that is evenly spaced but for rounding, and refuses any other; "uneven" fits each window
   * on its own axis values. Default "even".
   */
  readonly spacing: "even" | "uneven";
}

/** Savitzky–Golay: each point becomes the value, or a derivative, of a polynomial fitted to the window around it. */
export const savgol: Plugin<SavgolSettings, Preprocessor> = definePreprocessor<SavgolSettings>({
  name: "savgol",
  kind: "row-wise",
  summary: "Savitzky–Golay smoothing and derivatives",
  module: import.meta.url,
  settings: {
    window: { type: "integer", min: 3, default: 11, summary: "Points in each fit; odd" },
    order: { type: "integer", min: 0, max: 100, default: 2, summary: "Degree of the polynomial" },
    derivative: { type: "integer", min: 0, default: 0, summary: "Derivative per axis unit; 0 smooths" },
    edges: {
      type: "choice",
      choices: ["fit", "trim"],
      default: "fit",
      summary: "Fit the half window at each end, or drop it",
    },
    spacing: {
      type: "choice",
      choices: ["even", "uneven"],
      default: "even",
      summary: "Require an even axis, or fit each window on its own axis values",
    },
  },
  check({ window, order, derivative }) {
    if (window % 2 === 0) {
      throw new SettingError(
        `window must be odd, such as ${window - 1} or ${window + 1}; received ${window}.`,
      );
    }
    if (order >= window) {
      throw new SettingError(`order must be from 0 to ${window - 1}, less than window; received ${order}.`);
    }
    if (derivative > order) {
      throw new SettingError(`derivative must be from 0 to ${order}, the order; received ${derivative}.`);
    }
  },
  prepare(settings, input) {
    const { window, edges, spacing } = settings;
    const { variables, axis } = input;
    if (window > variables) {
      throw new SettingError(
        `window must be odd, 3 or more, and at most the ${variables} variables of the spectra; received ${window}.`,
      );
    }
    const { filter, first, last } =
      spacing === "uneven" && axis ? unevenFits(settings, axis) : evenFits(settings, axis);
    if (edges === "trim") {
      return { output: trimmedLayout(input, window), apply: (row, out) => applyFilter(filter, row, out, 0) };
    }
    return {
      apply(row, out) {
        fillEdge(first, "first", row, out);
        applyFilter(filter, row, out, window >> 1);
        fillEdge(last, "last", row, out);
      },
    };
  },
});

interface Fits {
  readonly filter: Filter;
  readonly first: WindowFit;
  readonly last: WindowFit;
}

function evenFits({ window, order, derivative }: SavgolSettings, axis: Float64Array | null): Fits {
  const step = requireEvenStep(
    axis,
    "Set spacing=uneven to fit each window on its own axis values, or resample first.",
  );
  const points = new Float64Array(window).map((_, i) => (i - (window >> 1)) * step);
  const fit = fitWindow(points, order, derivative);
  const weights = new Float64Array(window);
  addMiddleWeights(fit, weights, 0);
  return { filter: { window, weights, stride: 0, total: fit.total }, first: fit, last: fit };
}

function unevenFits({ window, order, derivative }: SavgolSettings, axis: Float64Array): Fits {
  checkMonotonic(axis);
  const windows = axis.length - window + 1;
  const fitAt = (k: number): WindowFit => fitWindow(axis.subarray(k, k + window), order, derivative);
  const weights = new Float64Array(windows * window);
  for (let k = 0; k < windows; k++) addMiddleWeights(fitAt(k), weights, k * window);
  const first = fitAt(0);
  return { filter: { window, weights, stride: window, total: first.total }, first, last: fitAt(windows - 1) };
}
