export type { GroupAdditiveFitted, GroupAdditiveSettings } from "./additive/group-additive.js";
export { groupAdditive } from "./additive/group-additive.js";
export type { CurveSelectionFitted } from "./common/findings.js";
export type {
  GroupElasticNetSettings,
  GroupFitted,
  GroupLassoSettings,
} from "./elastic-net/group-elastic-net.js";
export { groupElasticNet, groupLasso } from "./elastic-net/group-elastic-net.js";
export type { PredictorRank } from "./elastic-net/ranking.js";
export { fasten } from "./fasten/fasten.js";
export type { FastenSettings } from "./fasten/settings.js";
export { flame } from "./flame/flame.js";
export type { FlameSettings } from "./flame/settings.js";
export type { GroupLogisticFitted, GroupLogisticSettings } from "./logistic/group-logistic.js";
export { groupLogistic } from "./logistic/group-logistic.js";
export type { FunctionalLeastSquaresSettings, FunctionalRidgeSettings } from "./ridge/functional-ridge.js";
export { functionalLeastSquares, functionalRidge } from "./ridge/functional-ridge.js";
