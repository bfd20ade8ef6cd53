// Candidates that begin with a learned step: within each fold, they too share their prefixes.
import type { DataSet, Matrix } from "@foldwise/core";
import { countOf, type Folds, foldPlace, heldOutRows } from "../folds.js";
import { divide, type FoldRows, fitAndScore, throughSteps } from "../routes/refit.js";
import { emptyTally, type Tally } from "../tally.js";
import type { Job } from "../threads/job.js";
import { toPortableError } from "../threads/messages.js";
import { type Prefix, prefixTree } from "./prefixes.js";

export interface LearnedInput {
  readonly data: DataSet;
  readonly folds: Folds;
  /** One for each method. */
  readonly maxComponents: readonly number[];
  readonly kept: readonly (Matrix | null)[];
  readonly pieceFolds: number;
}

/** For each method, its tally or the message of its first failure. */
export type LearnedResult = (Tally | string)[];

export const learnedJob: Job<LearnedInput, LearnedResult> = {
  name: "learned",
  start({ data, folds, maxComponents, kept, pieceFolds }, backend, methods) {
    const tree = prefixTree(methods.map(({ steps }) => steps));

    function visit(prefix: Prefix, sides: FoldRows, results: LearnedResult): void {
      const attempt = (affected: readonly number[], action: () => void): void => {
        const alive = affected.filter((index) => typeof results[index] !== "string");
        try {
          if (alive.length > 0) action();
        } catch (error) {
          for (const index of alive)
            results[index] = `${foldPlace(folds, sides.fold)}: ${toPortableError(error).message}`;
        }
      };
      for (const index of prefix.ending) {
        const context = { maxComponents: maxComponents[index], backend };
        const scoring = { data, folds, kept: kept[index] };
        attempt([index], () =>
          fitAndScore(results[index] as Tally, scoring, methods[index].estimator, context, sides),
        );
      }
      for (const { step, prefix: next } of prefix.next.values()) {
        attempt(next.members, () => visit(next, throughSteps([step], sides), results));
      }
    }

    return (piece) => {
      const results: LearnedResult = maxComponents.map((length) => emptyTally(length, data));
      for (let fold = piece * pieceFolds; fold < Math.min((piece + 1) * pieceFolds, countOf(folds)); fold++) {
        visit(tree, divide(data, fold, heldOutRows(folds, fold)), results);
      }
      return results;
    };
  },
};
