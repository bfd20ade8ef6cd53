import type { DataSet } from "@foldwise/core";
import { countOf, type Folds } from "../folds.js";
import type { Study } from "../study.js";
import { addTally, type Scoring, type Tally } from "../tally.js";
import { foldsJob, type RoutePlan } from "./folds-job.js";

/** Work in one piece, and so the wait for progress or for a cancellation. */
export const PIECE_SECONDS = 0.04;
/** A route that advances folds together needs this many at once, where there are enough to go round. */
const LEAST_BATCH = 128;

export interface FoldsRun extends Pick<Scoring, "kept"> {
  readonly data: DataSet;
  readonly folds: Folds;
  readonly plan: RoutePlan;
  /** Estimated, on one core. */
  readonly secondsPerFold: number;
  onFolds(count: number): void;
}

/** Adds the folds to the tally in their order, and returns those that the route deferred. */
export async function runFolds(
  { runner, method, maxComponents }: Study,
  tally: Tally,
  run: FoldsRun,
): Promise<number[]> {
  const { data, folds, plan, kept, secondsPerFold } = run;
  const count = countOf(folds);
  const quarter = Math.ceil(count / 4);
  const least = plan.kind === "own" ? Math.min(LEAST_BATCH, Math.max(16, quarter)) : 1;
  const pieceFolds =
    least * Math.max(1, Math.round(Math.min(quarter, PIECE_SECONDS / secondsPerFold) / least));
  // Names and groups are copied to every thread, and only a fit from the rows reads them.
  const names = plan.kind === "refit" ? {} : { samples: null, groups: null, sourceRows: null };
  const deferred: number[] = [];
  await runner.run(foldsJob, {
    input: (share) => ({
      data: { ...data, ...names, x: share(data.x), y: share(data.y) },
      folds,
      plan,
      kept,
      maxComponents,
      pieceFolds,
    }),
    methods: [method],
    pieces: Math.ceil(count / pieceFolds),
    seconds: count * secondsPerFold,
    onResult(part, piece) {
      addTally(tally, part);
      for (const fold of part.deferred) deferred.push(fold);
      run.onFolds(Math.min(pieceFolds, count - piece * pieceFolds) - part.deferred.length);
    },
  });
  return deferred;
}
