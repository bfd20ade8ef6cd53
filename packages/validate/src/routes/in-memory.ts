import type { DataSet, Sums } from "@foldwise/core";
import { countOf, heldOutRows, pickFolds, range } from "../folds.js";
import type { Evaluation } from "../result.js";
import type { Study } from "../study.js";
import { emptyTally } from "../tally.js";
import { candidateRoutes, refitCost, toSeconds } from "./choose.js";
import { type SummedParts, withWhole } from "./fold-sums.js";
import { planRoute } from "./plan.js";
import { runFolds } from "./run-folds.js";
import { addParts, sharedSums } from "./sums-job.js";

export async function evaluateInMemory(study: Study, data: DataSet): Promise<Evaluation> {
  const { folds, runner, kept } = study;
  const count = countOf(folds);

  async function sumParts(parts: readonly Int32Array[]): Promise<Sums[]> {
    const totals = parts.map(() => sharedSums(data.x.columns, data.y.columns));
    const rows = parts.reduce((sum, { length }) => sum + length, 0);
    await addParts(runner, data, parts, totals, runner.stage("products", rows));
    return totals;
  }
  async function summedFolds(): Promise<SummedParts[]> {
    const sums = await sumParts(Array.from({ length: count }, (_, fold) => heldOutRows(folds, fold)));
    return study.assignments.map((_, repeat) =>
      withWhole(sums.filter((_, fold) => folds.repeats[fold] === repeat)),
    );
  }

  const candidates = candidateRoutes(study);
  runner.expect(candidates[0].seconds);
  const whole = async (): Promise<Sums> => (await sumParts([range(0, data.x.rows)]))[0];
  const { name, seconds, plan } = await planRoute(study, candidates, { data, whole, summedFolds });

  const tally = emptyTally(study.maxComponents, data);
  const common = { data, kept, onFolds: runner.stage("folds", count) };
  const deferred = await runFolds(study, tally, { ...common, folds, plan, secondsPerFold: seconds / count });
  if (deferred.length > 0) {
    const secondsPerFold = toSeconds(refitCost(study.problem), runner.backend) / count;
    await runFolds(study, tally, {
      ...common,
      folds: pickFolds(folds, deferred),
      plan: { kind: "refit" },
      secondsPerFold,
    });
    tally.recomputed += deferred.length;
  }
  return { tally, route: name };
}
