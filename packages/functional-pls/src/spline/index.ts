export { spaFunPls } from "./bands/spa-fun-pls.js";
export { funPls, robustFpls, robustSparseFpls, sparseFpls, splineFpls } from "./methods.js";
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
} from "./types.js";
