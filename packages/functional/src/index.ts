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
export type { QuadratureOptions } from "./grids/quadrature.js";
export { quadratureWeights } from "./grids/quadrature.js";
export type { LocalLinearOptions } from "./smoothing/bandwidth.js";
export type { LocalLinearSmooth } from "./smoothing/local-linear.js";
export { smoothLocalLinear } from "./smoothing/local-linear.js";
export type { PSplineOptions, PSplineSmooth } from "./smoothing/pspline.js";
export { smoothPSpline } from "./smoothing/pspline.js";
