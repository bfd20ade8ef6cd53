export type {
  Basis,
  BSplineBasis,
  CyclicBSplineBasis,
  EvaluateOptions,
  FourierBasis,
} from "./bases/basis.js";
export type { BSplineOptions, CyclicBSplineOptions } from "./bases/bspline.js";
export { bsplineBasis, cyclicBSplineBasis } from "./bases/bspline.js";
export type { CoefficientOptions } from "./bases/coefficients.js";
export { basisCoefficients } from "./bases/coefficients.js";
export type { DifferenceOptions } from "./bases/differences.js";
export { differencePenalty } from "./bases/differences.js";
export type { FourierOptions } from "./bases/fourier.js";
export { fourierBasis } from "./bases/fourier.js";
export type { Curve } from "./curves/curve.js";
export { basisCurve, gridCurve } from "./curves/curve.js";
export type { Surface, SurfaceEvaluateOptions } from "./curves/surface.js";
export { basisSurface, gridSurface } from "./curves/surface.js";
export { pairedFpca } from "./face/paired.js";
export { structuredFpca } from "./face/structured.js";
export { fpca, jointFpca } from "./fpca/fpca.js";
export type {
  Covariance,
  Fpca,
  FpcaComponents,
  FpcaInput,
  FpcaOptions,
  JointFpca,
  JointFpcaOptions,
  PairedFpca,
  StructuredFpca,
  StructuredFpcaOptions,
} from "./fpca/types.js";
export type { QuadratureOptions } from "./grids/quadrature.js";
export { quadratureWeights } from "./grids/quadrature.js";
export type { FacePcrSettings } from "./plugins/face-pcr.js";
export { facePcr } from "./plugins/face-pcr.js";
export type { FillGapsSettings } from "./plugins/fill-gaps.js";
export { fillGaps } from "./plugins/fill-gaps.js";
export type { FpcaScoresSettings } from "./plugins/fpca-scores.js";
export { fpcaScores } from "./plugins/fpca-scores.js";
export type { SmoothSettings } from "./plugins/smooth.js";
export { smooth } from "./plugins/smooth.js";
export type { FacePcrFitted } from "./regression/fitted.js";
export type { LocalLinearOptions } from "./smoothing/bandwidth.js";
export type { LocalLinearSmooth } from "./smoothing/local-linear.js";
export { smoothLocalLinear } from "./smoothing/local-linear.js";
export type { PSplineOptions, PSplineSmooth } from "./smoothing/pspline.js";
export { smoothPSpline } from "./smoothing/pspline.js";
