export type { GroupAdditiveFitted, GroupAdditiveSettings } from "./group/additive/group-additive.js";
export { groupAdditive } from "./group/additive/group-additive.js";
export type {
  GroupElasticNetSettings,
  GroupFitted,
  GroupLassoSettings,
} from "./group/elastic-net/group-elastic-net.js";
export { groupElasticNet, groupLasso } from "./group/elastic-net/group-elastic-net.js";
export type { PredictorRank } from "./group/elastic-net/ranking.js";
export { fasten } from "./group/fasten/fasten.js";
export type { FastenSettings } from "./group/fasten/settings.js";
export type { CurveSelectionFitted } from "./group/findings.js";
export { flame } from "./group/flame/flame.js";
export type { FlameSettings } from "./group/flame/settings.js";
export type { GroupLogisticFitted, GroupLogisticSettings } from "./group/logistic/group-logistic.js";
export { groupLogistic } from "./group/logistic/group-logistic.js";
export type {
  FunctionalLeastSquaresSettings,
  FunctionalRidgeSettings,
} from "./group/ridge/functional-ridge.js";
export { functionalLeastSquares, functionalRidge } from "./group/ridge/functional-ridge.js";
export { faddos, fdos } from "./local/faddos/faddos.js";
export type { FaddosFitted } from "./local/faddos/fitted.js";
export type { FaddosSettings, FdosSettings } from "./local/faddos/settings.js";
export type { NetworkLassoFitted } from "./local/network/fitted.js";
export { networkLasso } from "./local/network/network-lasso.js";
export type { NetworkEdge, NetworkLassoSettings } from "./local/network/settings.js";
export type { RunningProbabilityFitted } from "./local/running/running-probability.js";
export { runningProbability } from "./local/running/running-probability.js";
export type { RunningProbabilitySettings } from "./local/running/settings.js";
export type { PenalizedSplineFitted } from "./local/truncated/fitted.js";
export { penalizedSpline } from "./local/truncated/penalized-spline.js";
export type { PenalizedSplineSettings, TruncatedLinearSettings } from "./local/truncated/settings.js";
export type { TruncatedLinearFitted } from "./local/truncated/truncated-linear.js";
export { truncatedLinear } from "./local/truncated/truncated-linear.js";
