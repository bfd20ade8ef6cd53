export { assess } from "./assess.js";
export { crossValidate } from "./cross-validate.js";
export { crossValidateAll } from "./cross-validate-all.js";
export { fitAsync } from "./fitting/fit-async.js";
export type { Interval, IntervalOptions, IntervalSearch } from "./interval-search.js";
export { intervalSearch } from "./interval-search.js";
export type { KennardStoneOptions, Selection } from "./kennard-stone.js";
export { kennardStone } from "./kennard-stone.js";
export type { PermutationOptions, PermutationTest } from "./permutation-test.js";
export { permutationTest } from "./permutation-test.js";
export type { Score } from "./search/candidate.js";
export { toMethod } from "./search/candidate.js";
export type { SearchOptions } from "./search/search.js";
export { search } from "./search/search.js";
export type { SpaceOptions } from "./search/space.js";
export { searchSpace } from "./search/space.js";
export type {
  Assessment,
  Candidate,
  FailedCandidate,
  NestedAssessment,
  RankedCandidate,
  SearchResult,
  TestAssessment,
} from "./search/types.js";
export type { CountOptions, CountSource, SettledCount } from "./settle-count.js";
export { settleCount } from "./settle-count.js";
export type { KFoldSettings, SplitInput, Splitter } from "./splitters.js";
export { kFold, labelledFolds, leaveOneOut } from "./splitters.js";
export { fitStreamed } from "./stream/fit-streamed.js";
export { streamingHelps } from "./stream/when-to-stream.js";
export type { TunedEstimatorDefinition } from "./tuning/define-tuned-estimator.js";
export { defineTunedEstimator } from "./tuning/define-tuned-estimator.js";
export type {
  Classification,
  ComparisonOptions,
  CrossValidateOptions,
  CrossValidation,
  CurveMetrics,
  EngineOptions,
  Metrics,
  SelectionRule,
} from "./types.js";
