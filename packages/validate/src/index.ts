export { crossValidate } from "./cross-validate.js";
export type {
  Assessment,
  Candidate,
  FailedCandidate,
  NestedAssessment,
  RankedCandidate,
  SearchResult,
} from "./search/types.js";
export type { KFoldSettings, SplitInput, Splitter } from "./splitters.js";
export { kFold, labelledFolds, leaveOneOut } from "./splitters.js";
export { fitStreamed } from "./stream/fit-streamed.js";
export type {
  Classification,
  CrossValidateOptions,
  CrossValidation,
  EngineOptions,
  Metrics,
  SelectionRule,
} from "./types.js";
