import { type DataSet, SettingError, type Sums } from "@foldwise/core";
import { labelsOf } from "@foldwise/core/toolkit";
import type { Study } from "../study.js";
import type { Candidate } from "./choose.js";
import type { SummedParts } from "./fold-sums.js";
import type { RoutePlan } from "./folds-job.js";

export interface PlanSource {
  readonly data: DataSet;
  whole(): Promise<Sums>;
  summedFolds(): Promise<SummedParts[]>;
}

export interface PlannedRoute extends Candidate {
  readonly plan: RoutePlan;
}

export function once<T>(compute: () => T): () => T {
  let computed: T | undefined;
  return () => {
    computed ??= compute();
    return computed;
  };
}

/** Plans the first candidate that accepts the data. */
export async function planRoute(
  { maxComponents, runner }: Study,
  candidates: readonly Candidate[],
  { data, whole, summedFolds }: PlanSource,
): Promise<PlannedRoute> {
  for (const candidate of candidates) {
    const { name, own } = candidate;
    if (own) {
      const plan = await own.plan({
        ...labelsOf(data),
        data,
        sums: whole,
        maxComponents,
        backend: runner.backend,
      });
      if (plan !== undefined) return { ...candidate, plan: { kind: "own", name, plan } };
    } else if (name === "downdate") return { ...candidate, plan: { kind: name, whole: await whole() } };
    else if (name === "fold-sums") return { ...candidate, plan: { kind: name, summed: await summedFolds() } };
    else return { ...candidate, plan: { kind: "refit" } };
  }
  throw new SettingError(
    `The route "${candidates[0].name}" would not be accurate on these data; use "auto".`,
  );
}
