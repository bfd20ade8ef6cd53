// For those who write PLS variants. These functions trust their input.
export { nextWeight } from "./direction.js";
export type { Factors, PlsProblem } from "./ikpls.js";
export { ikpls } from "./ikpls.js";
export { maxComponents } from "./pls.js";
export type { PosedProblem } from "./problems.js";
export { fromMoments, fromRows } from "./problems.js";
export {
  columnNoise,
  covarianceLimit,
  endingWarnings,
  GRAM_PRECISION,
  STOP_MARGIN,
  WARN_MARGIN,
} from "./rounding.js";
