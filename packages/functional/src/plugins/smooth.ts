import {
  definePreprocessor,
  type Plugin,
  type Preprocessor,
  type RowTransform,
  SettingError,
} from "@foldwise/core";
import { singleAxis } from "@foldwise/core/toolkit";
import { asRow, evenlySpaced, logSpaced } from "@foldwise/linalg/toolkit";
import type { Design } from "../bases/design.js";
import { designOf } from "../bases/design.js";
import { expandRows } from "../bases/design-products.js";
import { defaultBasisSize } from "../face/spline-space.js";
import { DERIVATIVE_SETTING, SPLINE_SETTINGS } from "../fpca/settings.js";
import { domainOf } from "../grids/grid.js";
import { smoothLocalLinear } from "../smoothing/local-linear.js";
import { psplineSmoother } from "../smoothing/pspline.js";

export interface SmoothSettings {
  /** Default "p-spline". */
  readonly method: "p-spline" | "local-linear";
  /** In units of the axis. Default 0; local lines have only the first. */
  readonly derivative: number;
  /** P-spline: the weight of the penalty. Default: that of least GCV, for each curve by itself. */
  readonly penalty?: number;
  /** P-spline. Default: 38 for about 100 points, and 103 from about 300. */
  readonly basisSize?: number;
  /** P-spline. Default 3, or the derivative + 2 if that is more. */
  readonly degree?: number;
  /** P-spline: of the differences. Default 2, or the derivative + 1 if that is more. */
  readonly order?: number;
  /** Local lines: the kernel's half-width in units of the axis. Default: that of least GCV, for each curve by itself. */
  readonly bandwidth?: number;
}

/** Local lines cost the square of the points, so on a longer axis they are fitted at this many and interpolated. */
const MOST_LINES = 1001;

export const smooth: Plugin<SmoothSettings, Preprocessor> = definePreprocessor<SmoothSettings>({
  name: "smooth",
  kind: "row-wise",
  summary: "Smooths or differentiates each curve on any axis, across its gaps",
  module: import.meta.url,
  accepts: { gaps: true },
  settings: {
    method: {
      type: "choice",
      choices: ["p-spline", "local-linear"],
      default: "p-spline",
      summary: "The smoother",
    },
    derivative: DERIVATIVE_SETTING,
    penalty: SPLINE_SETTINGS.penalty,
    basisSize: SPLINE_SETTINGS.basisSize,
    degree: SPLINE_SETTINGS.degree,
    order: { type: "integer", min: 1, max: 6, summary: "Of the differences (default: 2, or derivative + 1)" },
    bandwidth: {
      type: "number",
      min: 0,
      summary: "local-linear: half-width in axis units (default: by GCV)",
    },
  },
  check(settings) {
    const { method, derivative, degree } = settings;
    const foreign =
      method === "p-spline"
        ? (["bandwidth"] as const)
        : (["penalty", "basisSize", "degree", "order"] as const);
    const stray = foreign.find((name) => settings[name] !== undefined);
    if (stray) throw new SettingError(`the method ${method} has no ${stray}.`);
    const most = method === "p-spline" ? (degree ?? derivative) : 1;
    if (derivative > most)
      throw new SettingError(`derivative must be at most ${most} here; received ${derivative}.`);
    if (settings.bandwidth === 0) throw new SettingError("bandwidth must be above 0; received 0.");
  },
  prepare(settings, { variables, axis }) {
    const points = singleAxis({ axis, parts: null }, variables);
    return (settings.method === "p-spline" ? bySplines : byLines)(points, settings);
  },
});

function bySplines(axis: Float64Array, settings: SmoothSettings): RowTransform {
  const { derivative, penalty, degree = Math.max(3, derivative + 2) } = settings;
  const { basisSize = defaultBasisSize(axis.length, degree), order = Math.max(2, derivative + 1) } = settings;
  const smoother = psplineSmoother(axis, { penalty, basisSize, degree, order });
  let design: Design | undefined;
  return {
    apply(row, out) {
      const { curve, fitted } = smoother(row);
      design ??= designOf(curve.basis, axis, { derivative });
      out.set(derivative === 0 ? fitted : expandRows(design, asRow(curve.coefficients)).data);
    },
  };
}

function byLines(axis: Float64Array, { derivative, bandwidth: given }: SmoothSettings): RowTransform {
  const [low, high] = domainOf(axis);
  const grid = axis.length <= MOST_LINES ? axis : evenlySpaced(low, high, MOST_LINES);
  const bandwidth = given ?? logSpaced((1.5 * (high - low)) / (grid.length - 1), 1.5 * (high - low), 16);
  const last = axis.length - 1;
  return {
    apply(row, out) {
      const { fitted } = smoothLocalLinear(axis, row, { grid, bandwidth });
      if (derivative === 0) return out.set(fitted);
      for (let j = 0; j <= last; j++) {
        const [before, after] = [Math.max(j - 1, 0), Math.min(j + 1, last)];
        out[j] = (fitted[after] - fitted[before]) / (axis[after] - axis[before]);
      }
    },
  };
}
