import {
  createRandom,
  type DataInput,
  type DataSet,
  type Label,
  type Method,
  type Random,
  toDataSet,
  type Warning,
} from "@foldwise/core";
import { checkSettings, trainingRows } from "@foldwise/core/toolkit";
import { rowOf, selectRows } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { toPartition } from "./folds.js";
import { toResult } from "./result.js";
import { planInMemory, runPlanned, sourceOf } from "./routes/in-memory.js";
import { replan } from "./routes/replan.js";
import { checkSplitter, kFold, type Splitter } from "./splitters.js";
import { applyOnce, splitSteps } from "./steps.js";
import { designQuietly, type Study, settleInMemory } from "./study.js";
import { stage } from "./threads/runner.js";
import type { ComparisonOptions, CrossValidation } from "./types.js";

export interface PermutationOptions extends Omit<ComparisonOptions, "select"> {
  /** Default 199, which can give a p-value as low as 0.005. */
  readonly permutations?: number;
  /** Of the shuffles. Default 1. */
  readonly seed?: number;
}

export interface PermutationTest {
  /** What is compared, at its best count of 1 or more: RMSECV (over deviation, for several responses), or balanced accuracy. */
  readonly statistic: "rmsecv" | "balancedAccuracy";
  readonly observed: number;
  /** The same figure for each shuffle, its count chosen afresh. */
  readonly permuted: number[];
  /** (1 + shuffles that did as well) / (1 + shuffles). */
  readonly pValue: number;
  /** Groups are exchanged whole if each has one response, as repeated scans do; otherwise rows move within theirs. */
  readonly shuffled: "rows" | "groups" | "within-groups";
  readonly route: string;
  readonly warnings: readonly Warning[];
}

const SETTINGS = {
  permutations: { type: "integer", min: 1, max: 1_000_000, default: 199, summary: "Shuffles" },
  seed: { type: "integer", min: 0, max: 2 ** 32 - 1, default: 1, summary: "Seed" },
} as const;

/** Could the spectra predict this well by chance? Only y is shuffled, so XᵀX and its reduction are formed once. */
export async function permutationTest(
  method: Method,
  input: DataInput,
  options: PermutationOptions = {},
): Promise<PermutationTest> {
  const { permutations: count, seed: given, folds = kFold(), ...shared } = options;
  const { permutations, seed } = checkSettings(SETTINGS, { permutations: count, seed: given }) as Record<
    string,
    number
  >;
  const { once, perFold } = splitSteps(method);
  const raw = toDataSet(input, method.accepts);
  const design = designQuietly(raw, { ...shared, folds: blind(checkSplitter(folds, "folds")) });
  const data = await applyOnce(once, raw, design.runner);
  const study = settleInMemory(design, perFold, data);
  const advance = stage(options.onProgress, "permutations", permutations);

  let planned = await planInMemory(study, sourceOf(design, data));
  const result = toResult(study, await runPlanned(study, data, planned), raw.x.columns);
  const { shuffled, shuffle } = shuffler(data, createRandom(seed));
  const permuted: number[] = [];
  while (permuted.length < permutations) {
    const order = shuffle();
    const other: DataSet = {
      ...data,
      y: selectRows(data.y, order),
      classes: data.classes && order.map((row) => (data.classes as Int32Array)[row]),
    };
    const otherStudy: Study = { ...study, data: other, folds: toPartition(study.assignments, other) };
    planned = await replan(otherStudy, planned, other);
    permuted.push(bestOf(toResult(otherStudy, await runPlanned(otherStudy, other, planned), raw.x.columns)));
    advance(1);
  }

  const observed = bestOf(result);
  const sign = data.classes ? -1 : 1;
  // A shuffle that merely reproduces the data must count, whatever its rounding.
  const asGood = permuted.filter((value) => sign * (value - observed) <= 1e-9 * observed).length;
  const statistic = data.classes ? "balancedAccuracy" : "rmsecv";
  return {
    statistic,
    observed,
    permuted,
    pValue: (1 + asGood) / (1 + permutations),
    shuffled,
    route: result.route,
    warnings: result.warnings,
  };
}

/** Folds stratified by the true classes would favour them over every shuffle. */
function blind(splitter: Splitter): Splitter {
  return { description: splitter.description, split: (data) => splitter.split({ ...data, classes: null }) };
}

function bestOf({ classification, responses, rmsecv, relativeError, curves }: CrossValidation): number {
  if (classification) return Math.max(...classification.balancedAccuracy.slice(1));
  if (curves?.length === 1) return Math.min(...curves[0].rmsecv.slice(1));
  return Math.min(...(responses.length === 1 ? rmsecv.flat() : relativeError).slice(1));
}

/** `shuffle` gives each row the row whose response it takes. Rows of weight 0 keep their own. */
function shuffler(
  data: DataSet,
  random: Random,
): Pick<PermutationTest, "shuffled"> & { shuffle(): Int32Array } {
  const members = new Map<Label, number[]>();
  for (const row of trainingRows(data)) {
    const group = data.groups?.[row] ?? row;
    if (!members.get(group)?.push(row)) members.set(group, [row]);
  }
  const groups = [...members.values()];
  const alike = (a: number, b: number): boolean =>
    rowOf(data.y, a).every((value, m) => {
      const other = data.y.data[b * data.y.columns + m];
      return value === other || (Number.isNaN(value) && Number.isNaN(other));
    });
  const whole = groups.every((rows) => rows.every((row) => alike(row, rows[0])));
  return {
    shuffled: data.groups ? (whole ? "groups" : "within-groups") : "rows",
    shuffle() {
      const order = range(0, data.y.rows);
      const partners = whole ? random.permutation(groups.length) : null;
      for (const [g, rows] of groups.entries()) {
        const sources = partners
          ? rows.map(() => groups[partners[g]][0])
          : Array.from(random.permutation(rows.length), (i) => rows[i]);
        for (const [i, row] of rows.entries()) order[row] = sources[i];
      }
      return order;
    },
  };
}
