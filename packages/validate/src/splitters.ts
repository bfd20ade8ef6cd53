import {
  createRandom,
  DataError,
  type DataSet,
  type Label,
  SettingError,
  type SettingSpec,
} from "@foldwise/core";
import { checkSettings, labelList, withPlace } from "@foldwise/core/toolkit";
import { range } from "@foldwise/linalg/toolkit";

import { stratifyGroups, stratifyRows } from "./stratify.js";

/** What a splitter may look at. There are `y.rows` rows. */
export type SplitInput = Pick<DataSet, "y" | "weights" | "groups" | "classes">;

export interface Splitter {
  /** For tables and reports: "10 random folds". */
  readonly description: string;
  /** For each repeat, every row's fold, numbered from 0. The rows of a group must share a fold. */
  split(data: SplitInput): Int32Array[];
  /** Needed by a splitter that holds something for each row: the same rule for just these rows, for inner splits. */
  restrict?(rows: Int32Array): Splitter;
}

export interface KFoldSettings {
  /** Default 10. */
  readonly folds?: number;
  /**
   * With N rows (or groups) in P folds: "interleaved" puts number i in fold i mod P; "consecutive" makes runs,
   * the first N mod P of them one longer; "random", the default, interleaves after a shuffle,
   * and for a classifier gives every fold its share of each class.
   */
  readonly split?: "random" | "interleaved" | "consecutive";
  /** Default 1. */
  readonly seed?: number;
  /** Random splits to pool. Default 1. */
  readonly repeats?: number;
}

const K_FOLD: Record<keyof KFoldSettings, SettingSpec> = {
  folds: { type: "integer", min: 2, default: 10, summary: "Number of folds" },
  split: {
    type: "choice",
    choices: ["random", "interleaved", "consecutive"],
    default: "random",
    summary: "Order",
  },
  seed: { type: "integer", min: 0, max: 2 ** 32 - 1, default: 1, summary: "Seed of the shuffle" },
  repeats: { type: "integer", min: 1, max: 10_000, default: 1, summary: "Random splits to pool" },
};

/** Holds out each row in turn, or each group if the data have groups. */
export function leaveOneOut(): Splitter {
  return { description: "leave-one-out", split: (data) => [unitsOf(data).numbers] };
}

/** Deals out the rows, or whole groups if the data have groups. */
export function kFold(settings: KFoldSettings = {}): Splitter {
  const { folds, split, seed, repeats } = withPlace("kFold", () =>
    checkSettings(K_FOLD, settings),
  ) as Required<KFoldSettings>;
  if (repeats > 1 && split !== "random") {
    throw new SettingError(
      `${repeats} repeats of the ${split} split would all be the same; repeats need the random split.`,
    );
  }
  return {
    description: `${folds} ${split} folds${repeats > 1 ? `, repeated ${repeats} times` : ""}`,
    split(data) {
      const { numbers, count } = unitsOf(data);
      if (folds > count) {
        const units = data.groups ? "groups" : "rows";
        throw new SettingError(
          `${folds} folds were asked for, but there are only ${count} ${units}. Lower folds (--folds), or leave one out (--folds loo).`,
        );
      }
      const random = createRandom(seed);
      return Array.from({ length: repeats }, () => {
        const order = split === "random" ? random.permutation(count) : null;
        if (order && data.classes) {
          return data.groups
            ? stratifyGroups(data.classes, numbers, order, folds)
            : stratifyRows(data.classes, order, folds);
        }
        return numbers.map((unit) =>
          split === "consecutive" ? runOf(unit, count, folds) : (order?.[unit] ?? unit) % folds,
        );
      });
    },
  };
}

/** Your own folds: rows with the same label are held out together. */
export function labelledFolds(labels: ArrayLike<Label>): Splitter {
  return {
    description: "folds as labelled",
    restrict: (rows) => labelledFolds(Array.from(rows, (row) => labels[row])),
    split({ y }) {
      const { numbers, count } = numberLabels(
        labelList(labels, "The list of fold labels", { length: y.rows, of: "rows" }),
      );
      if (count < 2)
        throw new DataError(
          `Every row has the fold label ${JSON.stringify(labels[0])}; 2 or more different ones are needed.`,
        );
      return [numbers];
    },
  };
}

export function checkSplitter(splitter: Splitter, name: string): Splitter {
  if (typeof splitter?.split === "function") return splitter;
  throw new SettingError(
    `${name} must be a splitter, such as leaveOneOut(), kFold({ folds: 10 }) or labelledFolds(labels).`,
  );
}

interface Numbering {
  readonly numbers: Int32Array;
  readonly count: number;
}

function unitsOf({ y, groups }: SplitInput): Numbering {
  return groups ? numberLabels(groups) : { numbers: range(0, y.rows), count: y.rows };
}

/** In order of first appearance. */
export function numberLabels(labels: readonly Label[]): Numbering {
  const seen = new Map<Label, number>();
  const numbers = Int32Array.from(labels, (label) => seen.get(label) ?? seen.set(label, seen.size).size - 1);
  return { numbers, count: seen.size };
}

/** Which of `folds` consecutive runs a unit falls in; the first `count` mod `folds` are one longer. */
export function runOf(unit: number, count: number, folds: number): number {
  const short = Math.floor(count / folds);
  const inLongRuns = (count % folds) * (short + 1);
  return unit < inLongRuns
    ? Math.floor(unit / (short + 1))
    : (count % folds) + Math.floor((unit - inLongRuns) / short);
}
