// For those who write estimators.
export type { InnerFold, Tuned, Tuner, TunerOptions } from "./tuning.js";
export { createTuner } from "./tuning.js";
