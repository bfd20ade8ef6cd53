import type {
  Description,
  Matrix,
  MatrixInput,
  SampledCurve as OwnGridCurve,
  SpectraInput,
  TaskOptions,
  Warning,
} from "@foldwise/core";
import type { Curve } from "../curves/curve.js";
import type { Surface } from "../curves/surface.js";

/** Curves, one a row with NaN for gaps, or each on its own grid. Only the ratios of `weights` matter. */
export type FpcaInput =
  MatrixInput | readonly OwnGridCurve[] | (SpectraInput & { readonly weights?: ArrayLike<number> | null });

export type FpcaMethod = "face" | "pace" | "ssvd" | "s-smooth" | "plain";

/** The P-spline that smooths a covariance. */
export interface SplineSettings {
  /** The number of B-splines, fewer than the points. Default: 38 for about 100 points, and 103 from about 300. */
  readonly basisSize?: number;
  /** Default 3, or the derivative + 2 if that is more. */
  readonly degree?: number;
  /** Of one difference penalty, or of two that are mixed. Default [2]; for a derivative d, [d + 1, d + 2]. */
  readonly orders?: readonly number[];
  /** The weight of the penalty. Default: that of least pooled GCV. */
  readonly penalty?: number;
  /** The first order's share of the penalty. Default: the best of 0, 0.2, …, 1. */
  readonly mix?: number;
  /** GCV counts each degree of freedom this many times; more than 1 gives smoother results. Default 1. */
  readonly inflation?: number;
}

/** The rounds in which FACE fills gaps. */
export interface GapSettings {
  /** Fill from the components that hold this share of the variance. Default: from all that stand above the noise. */
  readonly fillShare?: number;
  /** Stop when the filled values, less the mean, change by less than this share. Default 0.001. */
  readonly tolerance?: number;
  /** Default 100. */
  readonly maxIterations?: number;
}

export interface CountSettings {
  /** Exactly this many components. */
  readonly components?: number;
  /** Or the fewest that hold this share of the variance. Default 0.99. */
  readonly varianceShare?: number;
}

export interface FpcaSettings extends SplineSettings, GapSettings, CountSettings {
  /** Default: "face", or "pace" if more than half of the values are gaps. */
  readonly method?: FpcaMethod;
  /** Analyse this derivative of the curves, with "face" or "pace". Default 0. */
  readonly derivative?: number;
  /** "blup" shrinks each score for the noise. Default: "integration"; "pace" always predicts. */
  readonly scoring?: "integration" | "blup";
  /** The noise variance that "blup" assumes. Default: as estimated. For a derivative it must be given. */
  readonly scoreNoise?: number;
  /** For "pace": the half-width of the covariance smoother, in units of the axis. Default: that of least GCV. */
  readonly bandwidth?: number;
  /** The same for the mean. */
  readonly meanBandwidth?: number;
  /** For "ssvd": make the smoothed functions orthogonal again. Default true. */
  readonly orthogonal?: boolean;
}

export interface JointSettings {
  /** "x" gives each curve the same total variance, as different units need. Default "none". */
  readonly scale?: "none" | "x";
  /** The share of each curve's variance that enters the joint analysis. Default 0.999. */
  readonly curveShare?: number;
}

export interface FpcaOptions extends FpcaSettings, TaskOptions {}
export interface JointFpcaOptions extends FpcaOptions, JointSettings {}
export interface StructuredFpcaOptions extends SplineSettings, GapSettings, CountSettings, TaskOptions {}

/** Held as a sum of products of functions, never as a matrix of all pairs of points. */
export type Covariance = Pick<Surface, "domain" | "evaluate" | "evaluatePairs">;

/** What a fit settled on. Which entries there are depends on the method. */
export interface FpcaSmoothing {
  readonly basisSize?: number;
  readonly penalty?: number;
  readonly mix?: number;
  readonly degreesOfFreedom?: number;
  /** The mean squared residual over (1 − inflation·degreesOfFreedom/points)². */
  readonly gcv?: number;
  readonly bandwidth?: number;
  readonly meanBandwidth?: number;
}

export interface FpcaComponents {
  /** Orthonormal over the axis, each with its value of largest size positive. */
  readonly eigenfunctions: readonly Curve[];
  /** Descending. Variances divide by the number of curves. */
  readonly eigenvalues: Float64Array;
  /** Of the variance of all components, kept or not. */
  readonly shares: Float64Array;
  /** From all components; with "ssvd" and "plain", from those kept. */
  readonly covariance: Covariance;
  readonly smoothing: FpcaSmoothing;
}

export interface ReconstructOptions {
  /** One row a curve. Default: those of the curves that were analysed. */
  readonly scores?: MatrixInput;
  /** Default: the axis. */
  readonly points?: ArrayLike<number>;
}

/** With a derivative, all but `noiseVariance` is of that derivative. */
export interface Fpca extends FpcaComponents {
  readonly method: FpcaMethod;
  readonly derivative: number;
  readonly axis: Float64Array;
  readonly mean: Curve;
  /** Of one measured value. With "ssvd" and "plain": the mean square that the kept components leave. */
  readonly noiseVariance: number;
  /** One row a curve and one column a component. */
  readonly scores: Matrix;
  /** Rounds of gap filling; 0 if there were none. */
  readonly iterations: number;
  readonly converged: boolean;
  readonly warnings: readonly Warning[];
  /** The scores of other curves, which may have gaps or lie at other points within the axis. */
  transform(curves: FpcaInput): Matrix;
  /** Denoised curves, one a row: the mean plus the scores times the eigenfunctions. */
  reconstruct(options?: ReconstructOptions): Matrix;
  /** Facts, charts and tables for a report. */
  describe(): Description;
}

/** One curve's part in a joint analysis. */
export interface JointCurve {
  readonly name: string;
  /** The curve analysed by itself; it has the mean, the noise and the axis. */
  readonly alone: Fpca;
  /** What the curve was multiplied by: 1 unless `scale` is "x". */
  readonly factor: number;
  /** Its part of each joint component, in its own units. Times `factor`, the parts together are orthonormal. */
  readonly eigenfunctions: readonly Curve[];
  /** This curve, denoised from the joint scores. */
  reconstruct(options?: ReconstructOptions): Matrix;
}

export interface JointFpca
  extends Pick<Fpca, "scores" | "converged" | "warnings" | "transform" | "describe"> {
  readonly curves: readonly JointCurve[];
  /** Descending. They divide by one less than the number of samples. */
  readonly eigenvalues: Float64Array;
  /** Of the variance that the curves' own components hold. */
  readonly shares: Float64Array;
}

export interface PairedFpca {
  /** Of the first curves, then of the second. */
  readonly means: readonly [Curve, Curve];
  /** What the two curves of a pair share. One row of scores a pair. */
  readonly between: FpcaComponents & { readonly scores: Matrix };
  /** What each has by itself. One row of scores for each first curve, then for each second. */
  readonly within: FpcaComponents & { readonly scores: Matrix };
  readonly noiseVariance: number;
  readonly converged: boolean;
  readonly warnings: readonly Warning[];
}

export interface StructuredFpca extends FpcaComponents, Pick<Fpca, "converged" | "warnings"> {}
