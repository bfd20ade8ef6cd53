// For those who write estimators.

export { assessPredictions } from "./assess.js";
export { replicateWarnings } from "./replicate-warnings.js";
export { pathLabel } from "./search/candidate.js";
export { checkTestSet } from "./search/check-test-set.js";
export { acceptedByCandidates, methodsOf } from "./search/entries.js";
export { describeSamples, describeTestSet, foldsMayLeak } from "./search/provenance.js";
export { keepsOwnCount, warningsForCount } from "./settle-count.js";
export { streamingObstacle } from "./stream/when-to-stream.js";
export { describeSplit, foldWarnings } from "./study.js";
export { gridEdgeWarning } from "./tuning/edges.js";
export { assignByContent, innerFolds, TUNING_SETTINGS } from "./tuning/inner-folds.js";
export type { Tuned, Tuner, TunerOptions } from "./tuning/numbered-tuner.js";
export { createTuner, tuneCount } from "./tuning/numbered-tuner.js";
export { innerLength, refitFold } from "./tuning/refits.js";
export { tune } from "./tuning/tune.js";
export type {
  Choice,
  FoldTask,
  Grid,
  InnerFold,
  InnerFolds,
  Tuning,
  TuningResult,
  TuningSettings,
} from "./tuning/types.js";
export { validationOf } from "./validation-of.js";
