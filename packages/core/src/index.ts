export type { Backend, Matrix, MatrixInput } from "@foldwise/linalg";
export { BackendError, DataError, FoldwiseError } from "@foldwise/linalg";
export type {
  CurvePart,
  CurvesInput,
  DataInput,
  DataSet,
  Label,
  Labels,
  Layout,
  NamedInput,
  Part,
  PartInput,
  SampledCurve,
  Spectra,
  SpectraInput,
  StreamedData,
} from "./contracts/data.js";
export type {
  Chart,
  DescribeContext,
  Description,
  DescriptionTable,
  PathLabels,
  Series,
  SurfaceChart,
} from "./contracts/description.js";
export type {
  Diagnosis,
  LatentSpace,
  ModelSpace,
  Offers,
  VariableImportance,
} from "./contracts/diagnostics.js";
export type {
  Estimator,
  EstimatorDefinition,
  FitContext,
  Fitted,
  PredictionInterval,
  RestoreContext,
  TrainingSize,
} from "./contracts/estimator.js";
export type { Intake } from "./contracts/intake.js";
export type { Lockstep, LockstepPath, LockstepProblem, ProductRequest } from "./contracts/lockstep.js";
export type {
  AlignOptions,
  DiagnosisOptions,
  FitMomentsOptions,
  FitOptions,
  Method,
  Model,
  PredictOptions,
} from "./contracts/model.js";
export type { Blocks, ColumnMoments, Moments, Scaling, Sums } from "./contracts/moments.js";
export type { Pieces, Piecewise } from "./contracts/pieces.js";
export type {
  Accepts,
  Plugin,
  PluginInfo,
  PluginSpec,
  SettingSpec,
  Settings,
  SettingsOf,
  SettingValue,
} from "./contracts/plugin.js";
export type { Preprocessor, PreprocessorDefinition, RowTransform } from "./contracts/preprocessor.js";
export type {
  FoldEvaluator,
  FoldOutcome,
  FoldProblem,
  FoldRoute,
  RouteCost,
  RouteSource,
} from "./contracts/route.js";
export type { State, StateReader, StateValue } from "./contracts/state.js";
export type { Warning } from "./contracts/warning.js";
export { toDataSet } from "./data/data-set.js";
export { CancelledError, ModelFileError, SettingError } from "./errors.js";
export type { LinearFitted } from "./model/linear-path.js";
export { loadModel, saveModel } from "./model/model-file.js";
export { pipeline } from "./model/pipeline.js";
export { preprocess } from "./model/preprocess.js";
export { defineEstimator } from "./plugins/define-estimator.js";
export { definePreprocessor } from "./plugins/define-preprocessor.js";
export { formatSpecs, parseSpecs } from "./plugins/spec-text.js";
export type { Progress, TaskOptions } from "./progress.js";
export type { Random } from "./random.js";
export { createRandom } from "./random.js";
