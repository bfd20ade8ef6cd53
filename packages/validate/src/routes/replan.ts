import type { DataSet, Sums } from "@foldwise/core";
import { labelsOf } from "@foldwise/core/toolkit";
import { range } from "@foldwise/linalg/toolkit";
import { withResponses } from "@foldwise/moments/toolkit";
import { heldOutRows } from "../folds.js";
import type { Study } from "../study.js";
import { withWhole } from "./fold-sums.js";
import { planInMemory, sourceOf } from "./in-memory.js";
import type { PlannedRoute } from "./plan.js";

/** The plan for the same spectra and folds with other responses, keeping all that depends on X alone. */
export async function replan(study: Study, planned: PlannedRoute, data: DataSet): Promise<PlannedRoute> {
  const { plan, own } = planned;
  const { folds, maxComponents, runner } = study;
  const { backend } = runner;
  if (plan.kind === "refit") return planned;
  if (plan.kind === "downdate") {
    return {
      ...planned,
      plan: { ...plan, whole: withResponses(plan.whole, data, range(0, data.x.rows), backend) },
    };
  }
  if (plan.kind === "fold-sums") {
    let fold = 0;
    const update = (part: Sums): Sums => withResponses(part, data, heldOutRows(folds, fold++), backend);
    return {
      ...planned,
      plan: { ...plan, summed: plan.summed.map(({ parts }) => withWhole(parts.map(update))) },
    };
  }
  if (!own?.replan) return planInMemory(study, sourceOf(study, data));
  return {
    ...planned,
    plan: { ...plan, plan: own.replan(plan.plan, data, { ...labelsOf(data), maxComponents, backend }) },
  };
}
