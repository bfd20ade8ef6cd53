export type { Basis, EvaluateOptions } from "./basis.js";
export type { BSplineBasis, BSplineOptions } from "./bspline.js";
export { bsplineBasis } from "./bspline.js";
export type { DifferenceOptions } from "./differences.js";
export { differencePenalty } from "./differences.js";
