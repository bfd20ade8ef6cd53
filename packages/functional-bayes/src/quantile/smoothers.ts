import { SettingError } from "@foldwise/core";
import { median } from "@foldwise/core/statistics";
import { psplineSmoother } from "@foldwise/functional/toolkit";
import { waveletTransform } from "@foldwise/functional/wavelets";
import { MEDIAN_SIZE } from "./problem.js";
import type { PointwiseQuantileSettings } from "./settings.js";

/** Smooths a curve in place. */
export type Smoother = (values: Float64Array) => void;

const LEAST_POINTS = 8;
const MOST_SPLINES = 300;
const LEVELS = 4;

export function smootherOf(
  kind: PointwiseQuantileSettings["smoothing"],
  axis: Float64Array,
): Smoother | null {
  if (kind === "none") return null;
  if (axis.length < LEAST_POINTS)
    throw new SettingError(
      `smoothing needs ${LEAST_POINTS} or more points; the response has ${axis.length}.`,
    );
  if (kind === "wavelets") return denoiser(axis.length);
  const size = Math.min(MOST_SPLINES, Math.max(Math.ceil(axis.length / 4), Math.min(axis.length - 2, 20)));
  const smooth = psplineSmoother(axis, { basisSize: size });
  return (values) => values.set(smooth(values).fitted);
}

/** Soft thresholding of db4 details, each level by its own noise. */
function denoiser(length: number): Smoother {
  const levels = Math.min(LEVELS, Math.floor(Math.log2(length / 3.5)));
  const transform = waveletTransform({ length, levels, wavelet: "db4", boundary: "symmetric" });
  return (values) => {
    const coefficients = transform.forward(values);
    for (const { start, size } of transform.blocks.slice(1)) {
      const details = coefficients.subarray(start, start + size);
      const noise = median(details.map(Math.abs)) / MEDIAN_SIZE;
      if (!(noise > 0)) continue;
      const threshold = noise * sureThreshold(details.map((value) => value / noise));
      details.set(details.map((value) => Math.sign(value) * Math.max(Math.abs(value) - threshold, 0)));
    }
    transform.inverse(coefficients, values);
  };
}

/**
 * For values with unit noise, the threshold of least estimated risk, but no more than √(2·ln n). Where there is too
 * little signal for that estimate, it is √(2·ln n) (the hybrid rule of Donoho and Johnstone 1995).
 */
export function sureThreshold(values: Float64Array): number {
  const count = values.length;
  const squares = values.map((value) => value * value).sort();
  const universal = Math.sqrt(2 * Math.log(count));
  const excess = squares.reduce((sum, square) => sum + square) / count - 1;
  if (excess < Math.log2(count) ** 1.5 / Math.sqrt(count)) return universal;
  let [best, least, below] = [0, Number.POSITIVE_INFINITY, 0];
  for (let k = 1; k <= count; k++) {
    below += squares[k - 1];
    const risk = below + (count - k) * squares[k - 1] - 2 * k;
    if (risk < least) [best, least] = [squares[k - 1], risk];
  }
  return Math.min(Math.sqrt(best), universal);
}
