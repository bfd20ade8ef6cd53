export { functionalAdditive } from "./functional-additive.js";
export type { AdditiveEffect } from "./model/effect.js";
export type { AdditiveFitted, AdditivePrediction } from "./model/fitted.js";
export type { TermSummary } from "./model/learned.js";
export type { AdditiveSettings } from "./settings.js";
export { term } from "./terms/builders.js";
export type { TermSpec } from "./terms/spec.js";
