// For those who write methods on curves. These functions trust the shapes of their input.
export { basisState, readBasis } from "./bases/basis-state.js";
export type { Design } from "./bases/design.js";
export { designOf } from "./bases/design.js";
export { designGram, expandRows, projectRows } from "./bases/design-products.js";
export { differenceRows } from "./bases/differences.js";
export type { IntervalGram } from "./bases/gram.js";
export { intervalGrams } from "./bases/gram.js";
export { localBSplines } from "./bases/local-bsplines.js";
export { curveState, readCurve } from "./curves/curve-state.js";
export { countComponents } from "./fpca/component-count.js";
export type { RowFpca } from "./fpca/plain.js";
export { fpcaOfCovariance, fpcaOfRows } from "./fpca/plain.js";
export { domainOf } from "./grids/grid.js";
export { interpolationDesign } from "./grids/interpolation.js";
export { demmlerReinsch } from "./smoothing/demmler-reinsch.js";
export { psplineSmoother } from "./smoothing/pspline.js";
export { sparseMoments } from "./sparse/moments.js";
export { rowReadings } from "./sparse/readings.js";
