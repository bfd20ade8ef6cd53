// Everything about a cross-validation that is settled before its first fold runs.
import {
  type DataInput,
  type DataSet,
  type Estimator,
  type FoldProblem,
  type Matrix,
  type Method,
  SettingError,
  type TrainingSize,
  type Warning,
} from "@foldwise/core";
import {
  checkSettings,
  fitSteps,
  hasGaps,
  type Samples,
  type Scans,
  samplesOf,
  subset,
  trainingRows,
  withPlace,
} from "@foldwise/core/toolkit";
import { sharedZeros } from "@foldwise/linalg";
import { absentClassWarnings } from "./classification.js";
import { countOf, fewestSamples, foldPlace, heldOutRows, type Partition, toPartition } from "./folds.js";
import { replicateWarnings } from "./replicate-warnings.js";
import { checkSplitter, kFold, type Splitter } from "./splitters.js";
import { Runner } from "./threads/runner.js";
import type { ComparisonOptions, CrossValidateOptions, SelectionRule } from "./types.js";

export type Responses = Pick<DataSet, "y" | "responses" | "responseParts" | "weights" | "groups" | "classes">;

export interface Design {
  readonly data: Responses;
  readonly split: string;
  readonly assignments: readonly Int32Array[];
  readonly folds: Partition;
  /** What the rows are scans of. For streamed data, it knows their spectra only after a pass. */
  samples(): Samples;
  /** Samples in the smallest training set. */
  readonly smallestTraining: number;
  readonly select: SelectionRule;
  readonly route: string;
  readonly keepPredictions: boolean;
  readonly runner: Runner;
}

export interface Study extends Design {
  /** Without the steps that were applied before the folds. */
  readonly method: Method;
  readonly maxComponents: number;
  readonly problem: FoldProblem;
  /** The rows have gaps, and so no sums. */
  readonly gaps?: boolean;
  readonly kept: Matrix | null;
}

const OPTIONS = ["folds", "select", "route", "keepPredictions", "backend", "threads", "signal", "onProgress"];
/** 4 GB of predictions. */
const MOST_KEPT = 2 ** 29;

export function designStudy(data: Responses, options: CrossValidateOptions, streamed: boolean): Design {
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown)
    throw new SettingError(`There is no option "${unknown}"; the options are ${OPTIONS.join(", ")}.`);
  const { folds: splitter = kFold(), route = "auto" } = options;
  const { select, keepPredictions } = checkSettings(
    {
      select: { type: "choice", choices: ["one-sigma", "min"], default: "one-sigma", summary: "Rule" },
      keepPredictions: { type: "boolean", default: !streamed, summary: "Keep predictions" },
    },
    { select: options.select, keepPredictions: options.keepPredictions },
  ) as Pick<Design, "select" | "keepPredictions">;
  const runner = new Runner(options);
  const assignments = checkSplitter(splitter, "folds").split(data);
  const folds = toPartition(assignments, data);
  const samples = samplesOf(data);
  return {
    data,
    split: describeSplit(splitter, data, assignments),
    assignments,
    folds,
    samples: () => samples,
    smallestTraining: fewestSamples(folds, samples),
    select,
    route,
    keepPredictions,
    runner,
  };
}

/** What is wrong with the folds themselves, whatever the method. */
export function designWarnings(
  { data, assignments, folds }: Pick<Design, "data" | "assignments" | "folds">,
  scans: Scans = data,
): Warning[] {
  return [...replicateWarnings(scans, assignments), ...absentClassWarnings(data, folds)];
}

/** The same for folds that were made elsewhere. `assignments` has each row's fold in each repeat. */
export function foldWarnings(data: DataSet, assignments: readonly Int32Array[]): Warning[] {
  return designWarnings({ data, assignments, folds: toPartition(assignments, data) });
}

/** A grouped figure must be told from one that may leak. Given the folds that were made, it states their number. */
export function describeSplit(
  splitter: Splitter,
  { groups, weights }: Pick<DataInput, "groups" | "weights">,
  assignments?: readonly Int32Array[],
): string {
  const made = assignments?.[0].reduce((most, fold) => Math.max(most, fold + 1), 0);
  const description = (made && splitter.describe?.(made)) || splitter.description;
  if (!groups) return description;
  const counted = Array.from(groups).filter((_, row) => !weights || weights[row] > 0);
  return `${description}, keeping ${new Set(counted).size} groups whole`;
}

/** For one of many cross-validations: the caller reports the progress, and only the errors are wanted. */
export function designQuietly(data: Responses, options: ComparisonOptions): Design {
  return designStudy(data, { ...options, onProgress: undefined, keepPredictions: false }, false);
}

/** A learned step may change the number of variables, which is only known once it has been fitted. */
export function settleInMemory(design: Design, method: Method, data: DataSet): Study {
  if (method.steps.length === 0) {
    const { accepts } = method;
    const gaps = (accepts.gaps && hasGaps(data.x)) || (accepts.responseGaps && hasGaps(data.y));
    return { ...settleStudy(design, method, data.x.columns, false), gaps };
  }
  const training = subset(data, trainingRows(data, heldOutRows(design.folds, 0)));
  const { output } = withPlace(foldPlace(design.folds, 0), () => fitSteps(method.steps, training));
  return settleStudy(design, method, output.x.columns, false);
}

/** A search's winner is fitted to all rows, so a method with a size limit below that fails before its folds run. */
export function settleCandidate(design: Design, method: Method, data: DataSet): Study {
  const study = settleInMemory(design, method, data);
  checkWholeFit(study);
  return study;
}

export function checkWholeFit({ method, folds, problem: { variables, responses } }: Study): void {
  method.estimator.maxComponents({ samples: folds.counted, variables, responses, description: "the data" });
}

/** `variables` is what the estimator will see; `length` overrides its own choice of path. */
export function settleStudy(
  design: Design,
  method: Method,
  variables: number,
  streamed: boolean,
  length?: number,
): Study {
  const { data, folds } = design;
  const responses = data.y.columns;
  const size = {
    samples: folds.smallestTraining,
    variables,
    responses,
    description: "the smallest training set",
  };
  const maxComponents = length ?? pathLength(method.estimator, size, design.smallestTraining);
  const heldOut = folds.rows.length;
  const { largestFold } = folds;
  const problem = {
    samples: data.y.rows,
    variables,
    responses,
    maxComponents,
    folds: countOf(folds),
    heldOut,
    largestFold,
    streamed,
  };
  return {
    ...design,
    method,
    maxComponents,
    problem,
    kept: allocateKept(design, heldOut, (maxComponents + 1) * responses),
  };
}

/** A default count suits the samples, so that more scans of them change no choice. A given one need only suit the rows. */
function pathLength(estimator: Estimator, rows: TrainingSize, samples: number): number {
  if (estimator.countsRows) return estimator.maxComponents({ ...rows, samples });
  const length = estimator.maxComponents(rows);
  if (samples === rows.samples || samples < 2) return length;
  try {
    return Math.min(length, estimator.maxComponents({ ...rows, samples }));
  } catch (error) {
    if (error instanceof SettingError) return length;
    throw error;
  }
}

function allocateKept({ keepPredictions }: Design, rows: number, columns: number): Matrix | null {
  if (!keepPredictions) return null;
  if (rows * columns > MOST_KEPT) {
    throw new SettingError(
      `Keeping ${rows} × ${columns} predictions would pass the limit of 4 GB; set keepPredictions: false.`,
    );
  }
  return sharedZeros(rows, columns);
}
