import {
  type Method,
  type PathLabels,
  type Plugin,
  parseSpecs,
  pipeline,
  SettingError,
} from "@foldwise/core";
import { createEstimator, createStep } from "@foldwise/core/toolkit";
import type { CrossValidation } from "../types.js";
import type { Candidate, RankedCandidate } from "./types.js";

/** The method that a candidate stands for, made from the plugins that it names. */
export function toMethod({ preprocess, method }: Candidate, plugins: readonly Plugin[]): Method {
  const estimators = parseSpecs(method);
  if (estimators.length !== 1)
    throw new SettingError(`Expected one method, such as "pls"; received "${method}".`);
  const steps = parseSpecs(preprocess).map((spec) => createStep(spec, plugins));
  return pipeline(steps, createEstimator(estimators[0], plugins));
}

export type Score = Pick<RankedCandidate, "components" | "label" | "rmsecv" | "balancedAccuracy">;

/** A count of a path that is not of components, in words. */
export function pathLabel({ name, labels }: PathLabels, count: number): string {
  if (count === 0) return "the mean only";
  return labels.length === 1 && name === "Model"
    ? "its one model"
    : `${name.toLowerCase()} ${labels[count - 1]}`;
}

export function scoreOf({
  selected,
  rmsecv,
  relativeError,
  responses,
  classification,
  path,
  curves,
}: CrossValidation): Score {
  return {
    components: selected,
    label: path && pathLabel(path, selected),
    rmsecv:
      curves?.length === 1
        ? curves[0].rmsecv[selected]
        : responses.length === 1
          ? rmsecv[selected][0]
          : relativeError[selected],
    balancedAccuracy: classification?.balancedAccuracy[selected] ?? null,
  };
}

/** Negative if a is the better. */
export function compareScores(a: Score, b: Score): number {
  return (
    (b.balancedAccuracy ?? 0) - (a.balancedAccuracy ?? 0) ||
    a.rmsecv - b.rmsecv ||
    a.components - b.components
  );
}
