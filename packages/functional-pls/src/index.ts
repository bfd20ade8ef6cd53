export { apls } from "./dense/apls.js";
export { functionalPcr } from "./dense/functional-pcr.js";
export type { FunctionalPlsSettings } from "./dense/functional-pls.js";
export { functionalPls } from "./dense/functional-pls.js";
export type { OlsComparison } from "./dense/ols-distance.js";
export { olsDistanceBound } from "./dense/ols-distance.js";
export type { FunctionalPlsScoresSettings } from "./dense/scores.js";
export { functionalPlsScores } from "./dense/scores.js";
export type { FunctionalRegressionSettings } from "./dense/settings.js";
export type { FunctionalRegressionFitted } from "./dense/types.js";
export { pace, pleass } from "./pleass/estimators.js";
export type { PleassBandwidths } from "./pleass/moments.js";
export type { KnownMoments, PleassSettings } from "./pleass/settings.js";
export type { PleassFitted } from "./pleass/types.js";
export { spaFunPls } from "./spline/bands/spa-fun-pls.js";
export { funPls, robustFpls, robustSparseFpls, sparseFpls, splineFpls } from "./spline/methods.js";
export type {
  CaseWeights,
  FunPlsSettings,
  RobustFplsFitted,
  RobustFplsSettings,
  RobustSparseFplsFitted,
  RobustSparseFplsSettings,
  SpaFunPlsSettings,
  SparseFplsFitted,
  SparseFplsSettings,
  SplineDetails,
  SplineFitted,
  SplineFplsSettings,
  SplineScore,
} from "./spline/types.js";
