import { SettingError, type SettingSpec } from "@foldwise/core";

/** The moments at one point of a rising grid. Between the points they are straight. */
export type KnownMoments = {
  readonly at: number;
  readonly mean: number;
  /** With the curve at each point of the grid, without the noise. */
  readonly covariance: readonly number[];
  /** With each response. */
  readonly crossCovariance: readonly number[];
};

export interface PleassSettings {
  /** Default: for PLEASS, by generalised cross-validation; for PACE, by `varianceShare`. */
  readonly components?: number;
  /** Without `components`, no more are used than the eigenfunctions need for this share. Default 0.95. */
  readonly varianceShare: number;
  /** Half-widths of the kernels, in the units of the axis. Default: each by generalised cross-validation. */
  readonly meanBandwidth?: number;
  readonly covarianceBandwidth?: number;
  readonly crossCovarianceBandwidth?: number;
  readonly varianceBandwidth?: number;
  /**
   * Estimate the moments again by likelihood, among the smoothed eigenfunctions. False is the paper's method.
   * Default: true, unless `crossCovarianceBandwidth` or `varianceBandwidth` is given, whose smooths it would replace.
   */
  readonly likelihood?: boolean;
  /** Where readings may lie. Default: from the lowest point of the axis to the highest. */
  readonly domain?: readonly number[];
  /** Points at which the moments are estimated. Default 101. */
  readonly gridSize: number;
  /** Of one reading. Default: estimated. */
  readonly noiseVariance?: number;
  /** Used instead of estimates; `noiseVariance` must be given too. */
  readonly moments?: readonly KnownMoments[];
  /** With `moments`. Default: the training means. */
  readonly responseMeans?: readonly number[];
}

export const MOST_GRID_POINTS = 1001;

const bandwidth = (of: string): SettingSpec => ({
  type: "number",
  min: 0,
  summary: `Half-width of the kernel for ${of}; tuned if not given`,
});

export const SETTINGS: Record<keyof PleassSettings, SettingSpec> = {
  components: { type: "integer", min: 1, max: MOST_GRID_POINTS, summary: "Components; chosen if not given" },
  varianceShare: {
    type: "number",
    min: 0,
    max: 1,
    default: 0.95,
    summary: "No more components are chosen than the eigenfunctions need for this share of the variance",
  },
  meanBandwidth: bandwidth("the mean"),
  covarianceBandwidth: bandwidth("the covariance"),
  crossCovarianceBandwidth: bandwidth("the covariance with the response"),
  varianceBandwidth: bandwidth("the variance of the readings"),
  likelihood: {
    type: "boolean",
    summary: "Refine the smoothed moments by likelihood; true unless one of the last two bandwidths is given",
  },
  domain: {
    type: "numbers",
    summary: "Lowest and highest position of a reading; those of the axis if not given",
  },
  gridSize: {
    type: "integer",
    min: 3,
    max: MOST_GRID_POINTS,
    default: 101,
    summary: "Points at which the moments are estimated",
  },
  noiseVariance: { type: "number", min: 0, summary: "Variance of a reading's error; estimated if not given" },
  moments: {
    type: "records",
    summary: "Known moments to use instead of estimates, one record for each point of a rising grid",
    fields: {
      at: { type: "number", required: true, summary: "The point" },
      mean: { type: "number", required: true, summary: "Mean of the curves there" },
      covariance: { type: "numbers", required: true, summary: "Covariance with the curve at each point" },
      crossCovariance: { type: "numbers", required: true, summary: "Covariance with each response" },
    },
  },
  responseMeans: {
    type: "numbers",
    summary: "With moments: each response's mean; the training mean if not given",
  },
};

const BANDWIDTHS = [
  "meanBandwidth",
  "covarianceBandwidth",
  "crossCovarianceBandwidth",
  "varianceBandwidth",
] as const;

export function checkPleassSettings(settings: PleassSettings): void {
  const zero = ([...BANDWIDTHS, "varianceShare", "noiseVariance"] as const).find(
    (name) => settings[name] === 0,
  );
  if (zero) throw new SettingError(`${zero} must be above 0; received 0.`);
  const { domain, moments, noiseVariance, responseMeans } = settings;
  if (domain && !(domain.length === 2 && domain[0] < domain[1]))
    throw new SettingError(`domain must be two numbers, the lower first; received ${domain.join(", ")}.`);
  if (!moments) {
    if (responseMeans) throw new SettingError("responseMeans goes with moments, which are not given.");
    return;
  }
  if (noiseVariance === undefined) throw new SettingError("with moments, noiseVariance must be given too.");
  const unused = ([...BANDWIDTHS, "likelihood", "domain"] as const).find(
    (name) => settings[name] !== undefined,
  );
  if (unused) throw new SettingError(`${unused} is for estimating the moments, but they are given.`);
  checkKnown(moments);
}

export function usesLikelihood({
  likelihood,
  crossCovarianceBandwidth,
  varianceBandwidth,
}: PleassSettings): boolean {
  return likelihood ?? (crossCovarianceBandwidth === undefined && varianceBandwidth === undefined);
}

function checkKnown(moments: readonly KnownMoments[]): void {
  const size = moments.length;
  if (size < 2 || size > MOST_GRID_POINTS)
    throw new SettingError(`moments must have 2 to ${MOST_GRID_POINTS} records; it has ${size}.`);
  for (const [i, { at, covariance }] of moments.entries()) {
    const place = `moments, record ${i + 1}`;
    if (i > 0 && !(at > moments[i - 1].at))
      throw new SettingError(`${place}: at must rise, but ${at} follows ${moments[i - 1].at}.`);
    if (covariance.length !== size)
      throw new SettingError(
        `${place}: covariance has ${covariance.length} entries where ${size} are needed.`,
      );
    if (covariance[i] < 0) throw new SettingError(`${place}: the variance is ${covariance[i]}, below 0.`);
    for (let j = 0; j < i; j++) {
      const other = moments[j].covariance;
      if (Math.abs(covariance[j] - other[i]) > 1e-8 * (covariance[i] + other[j])) {
        throw new SettingError(
          `${place}: covariance must be symmetric, but entry ${j + 1} is ${covariance[j]} and its mirror image ${other[i]}.`,
        );
      }
    }
  }
}
