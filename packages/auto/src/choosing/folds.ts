import { type DataSet, FoldwiseError, SettingError, type Warning } from "@foldwise/core";
import { contentOrder, findReplicates, samplesOf, trainingRows } from "@foldwise/core/toolkit";
import { range } from "@foldwise/linalg/toolkit";
import type { Splitter } from "@foldwise/validate";
import { assignByContent, describeSplit } from "@foldwise/validate/toolkit";
import type { Size } from "../members/kinds.js";

/** Up to this many samples, the luck of a split would sway the blend, and leaving out one at a time is cheap. */
export const FEW_SAMPLES = 100;
export const FOLDS = 10;
/** Beyond that, the folds times the samples: 60 folds of 100 samples, down to `FOLDS` of 600. Fewer let the seed move the blend. */
const FOLDS_BY_SAMPLES = 6000;

export interface Folding {
  /** Gives the same folds every time. */
  readonly splitter: Splitter;
  readonly split: string;
  /** The rows of each fold; or, of many folds, of each of 10 sets of them. */
  readonly blendFolds: readonly Int32Array[];
  readonly size: Size;
  readonly samples: number;
}

/**
 * The data with evident replicates in one group. Flexible members would otherwise learn to recognise a sample's other
 * scans, and win the blend for it. Given `folds` that part them all the same, such as labelled ones, are left as they are.
 */
export function withReplicatesGrouped(
  data: DataSet,
  folds: Splitter | undefined,
): { data: DataSet; warnings: Warning[] } {
  if (data.groups) return { data, warnings: [] };
  const firsts = range(0, data.x.rows);
  const firstOf = (row: number): number => (firsts[row] === row ? row : firstOf(firsts[row]));
  for (const set of findReplicates(data).flatMap(({ agreeing }) => agreeing)) {
    const roots = set.map(firstOf);
    const first = roots.reduce((a, b) => Math.min(a, b));
    for (const root of roots) firsts[root] = first;
  }
  const groups = Array.from(firsts, (_, row) => firstOf(row));
  const further = data.x.rows - new Set(groups).size;
  if (further === 0 || data.x.rows - further < 2 * LEAST_UNITS) return { data, warnings: [] };
  if (folds && !keepsWhole(folds, { ...data, groups }, groups)) return { data, warnings: [] };
  const message =
    `${further} of ${data.x.rows} rows are evidently further scans of another row's sample, so each sample's scans were kept ` +
    "in one fold. To say yourself which belong together, give --group (groups, in code).";
  return { data: { ...data, groups }, warnings: [{ code: "REPLICATES_GROUPED", message }] };
}

/** `firsts` has the first row of each row's group. */
function keepsWhole(folds: Splitter, data: DataSet, firsts: readonly number[]): boolean {
  try {
    return folds.split(data).every((own) => firsts.every((first, row) => own[first] === own[row]));
  } catch (error) {
    // Such as more folds than groups. A fault that the rows alone have too is met again when they are split.
    if (error instanceof FoldwiseError) return false;
    throw error;
  }
}

export const LEAST_UNITS = 4;

/** Rows of positive weight, or the groups that have any. */
export function countUnits(data: DataSet): number {
  return new Set(Array.from(trainingRows(data), (row) => data.groups?.[row] ?? row)).size;
}

/** At most `most` folds that do not depend on the rows' order. */
export function foldsByContent(data: DataSet, most: number, seed: number): Splitter {
  const assignment = assignByContent(data, most, seed);
  const units = countUnits(data);
  return { description: most < units ? `${most} random folds` : "leave-one-out", split: () => [assignment] };
}

export function settleFolds(data: DataSet, given: Splitter | undefined, seed: number): Folding {
  const units = countUnits(data);
  const { firstRows, firstOf } = samplesOf(data);
  const source =
    given ??
    foldsByContent(
      data,
      firstRows.length <= FEW_SAMPLES
        ? units
        : Math.max(FOLDS, Math.round(FOLDS_BY_SAMPLES / firstRows.length)),
      seed,
    );
  const assignments = source.split(data);
  if (assignments.length !== 1)
    throw new SettingError(
      `auto takes one split into folds; this splitter has ${assignments.length} repeats.`,
    );
  const [assignment] = assignments;
  const rowsByFold = rowsOfFolds(assignment);
  const largest = (counts: (row: number) => boolean): number =>
    rowsByFold.reduce((most, rows) => Math.max(most, rows.filter(counts).length), 0);
  const rows = trainingRows(data).length;
  return {
    splitter: {
      description: source.describe?.(rowsByFold.length) ?? source.description,
      split: () => assignments,
    },
    split: describeSplit(source, data, assignments),
    blendFolds: rowsOfFolds(dealFolds(data, assignment, FOLDS)),
    size: { rows, samples: firstRows.length - largest((row) => firstOf[row] === row) },
    samples: firstRows.length,
  };
}

/** Each row's set, when its folds are dealt to `sets` in the order of their responses, which gives each the whole range. */
export function dealFolds(data: DataSet, assignment: Int32Array, sets: number): Int32Array {
  const inOrder = new Set(contentOrder(data).map((row) => assignment[row]));
  const homes = new Map([...inOrder].map((fold, place) => [fold, place % sets]));
  return assignment.map((fold) => homes.get(fold) as number);
}

export function rowsOfFolds(assignment: Int32Array): Int32Array[] {
  const rows: number[][] = [];
  for (const [row, fold] of assignment.entries()) {
    rows[fold] ??= [];
    rows[fold].push(row);
  }
  return Array.from(rows, (own = []) => Int32Array.from(own));
}
