export { betaOdds, betaQuantile, twoSidedT } from "./statistics/beta.js";
export {
  drawBeta,
  drawChiSquared,
  drawExponential,
  drawGamma,
  drawInverseGamma,
  drawInverseGaussian,
  drawStudentT,
} from "./statistics/draw-continuous.js";
export { drawBinomial, drawNegativeBinomial, drawPoisson } from "./statistics/draw-counts.js";
export {
  drawInverseWishartWhitener,
  drawNormalFromPrecision,
} from "./statistics/draw-multivariate.js";
export { drawNormal, fillNormal } from "./statistics/draw-normal.js";
export { digamma, logGamma, tetragamma, trigamma } from "./statistics/gamma.js";
export {
  chiSquaredQuantile,
  chiSquaredTail,
  gammaLowerTail,
  gammaUpperTail,
} from "./statistics/incomplete-gamma.js";
export { normalCdf, normalQuantile } from "./statistics/normal.js";
export { median, quantile, quantileOfSorted } from "./statistics/quantile.js";
