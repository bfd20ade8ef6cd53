export { additivePls } from "./additive/additive-pls.js";
export type { AdditivePlsFitted } from "./additive/fitted.js";
export type { AdditivePlsSettings } from "./additive/settings.js";
export type { PenalizedPlsFitted } from "./fitted.js";
export type { PenalizedPca, PenalizedPcaSettings } from "./pca/analysis.js";
export { fitPenalizedPca } from "./pca/analysis.js";
export { penalizedPca } from "./pca/penalized-pca.js";
export { penalizedPls } from "./penalized-pls.js";
export type { PenalizedPlsSettings } from "./settings.js";
