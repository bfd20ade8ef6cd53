import {
  DataError,
  type DataInput,
  type DataSet,
  type Matrix,
  type Method,
  type Model,
  type Plugin,
  toDataSet,
  type Warning,
} from "@foldwise/core";
import { alignSpectra, layoutOf, subset, toTestSet, withPlace, withPlaceAsync } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { dot, range } from "@foldwise/linalg/toolkit";
import { assess, assessPredictions } from "../assess.js";
import { countOf, foldPlace, heldOutRows, type Partition, toPartition } from "../folds.js";
import { checkSplitter, kFold, type Splitter } from "../splitters.js";
import { type Design, describeSplit, designQuietly } from "../study.js";
import { stage } from "../threads/runner.js";
import type { ComparisonOptions } from "../types.js";
import { compareScores, scoreOf } from "./candidate.js";
import { acceptedByAny, allFailed, buildEntries, type Entry, withoutRefusals } from "./entries.js";
import { evaluateAll } from "./evaluate.js";
import type { Candidate, FailedCandidate, NestedAssessment, RankedCandidate, SearchResult } from "./types.js";

export interface SearchOptions extends ComparisonOptions {
  /** Every step and estimator that the candidates name. */
  readonly plugins: readonly Plugin[];
  /** Outer folds: the whole search is run again on each of their training sets, and its winner predicts the rest. */
  readonly nested?: Splitter;
  /** Rows kept apart, on which the winner is assessed. */
  readonly test?: DataInput;
}

interface Ranking {
  readonly ranked: RankedCandidate[];
  readonly failed: FailedCandidate[];
  fitWinner(): Model;
}

/** Cross-validates every candidate on the same folds and ranks them. One that fails is reported, and the rest go on. */
export async function search(
  candidates: readonly Candidate[],
  input: DataInput,
  options: SearchOptions,
): Promise<SearchResult> {
  const { plugins, nested: outer, test, ...shared } = options ?? {};
  const built = buildEntries(candidates, plugins);
  const accepts = acceptedByAny(built.entries.map(({ method }) => method));
  const data = toDataSet(input, accepts);
  const { entries, refused } = withoutRefusals(built, data);
  const design = designQuietly(data, shared);
  const testSet = test && withPlace("The test set", () => checkTestSet(test, data, accepts));
  const overlap = testSet ? checkOverlap(testSet, data) : [];
  const outerFolds = outer && toPartition(checkSplitter(outer, "nested").split(data), data);
  const advance = stage(
    shared.onProgress,
    "candidates",
    entries.length * (1 + (outerFolds ? countOf(outerFolds) : 0)),
  );

  const { ranked, failed, fitWinner } = await rank(entries, data, design, advance);
  const rankWithin = (rows: Int32Array): Promise<Ranking> => {
    const { folds = kFold() } = shared;
    const training = subset(data, rows);
    return rank(
      entries,
      training,
      designQuietly(training, { ...shared, folds: folds.restrict?.(rows) ?? folds }),
      advance,
    );
  };
  return {
    samples: data.x.rows,
    responses: data.responses,
    curves: data.responseParts?.map(({ name }) => name) ?? null,
    split: design.split,
    candidates: ranked,
    failed: [...refused, ...failed],
    nested:
      outer && outerFolds
        ? { split: describeSplit(outer, data), ...(await nest(data, outerFolds, rankWithin)) }
        : null,
    test: testSet ? withPlace("The test set", () => assess(fitWinner(), testSet)) : null,
    warnings: [
      ...overlap,
      ...ranked[0].warnings,
      ...design.runner.warnings.filter((warning) => !ranked[0].warnings.includes(warning)),
    ],
  };
}

/** Before the search, so that a wrong file costs no time. */
function checkTestSet(test: DataInput, data: DataSet, accepts: Method["accepts"]): DataSet {
  const checked = toTestSet(test, data.responses, accepts);
  alignSpectra({ ...layoutOf(data), variableNames: data.variableNames }, checked, accepts);
  return checked;
}

/** A test figure is honest only for spectra that the search never saw. */
function checkOverlap(test: DataSet, data: DataSet): Warning[] {
  const key = ({ columns, data: values }: Matrix, start: number): string =>
    `${values[start]} ${values[start + (columns >> 1)]} ${values[start + columns - 1]} ${dot(values, start, values, start, columns)}`;
  const keys = ({ x }: DataSet): string[] =>
    Array.from({ length: x.rows }, (_, row) => key(x, row * x.columns));
  const seen = new Set(keys(data));
  const repeated = keys(test).filter((one) => seen.has(one)).length;
  if (repeated === test.x.rows)
    throw new DataError("Every spectrum of the test set is also in the calibration, so it tests nothing.");
  const message = `${repeated} of the ${test.x.rows} test spectra are also in the calibration, which flatters the test figure.`;
  return repeated > 0 ? [{ code: "TEST_OVERLAP", message }] : [];
}

async function rank(
  entries: readonly Entry[],
  data: DataSet,
  design: Design,
  advance: (count: number) => void,
): Promise<Ranking> {
  const outcomes = await evaluateAll(
    entries.map(({ method }) => method),
    data,
    design,
    advance,
  );
  const failed: FailedCandidate[] = [];
  const scored: { result: RankedCandidate; method: Method }[] = [];
  for (const [index, { candidate, method }] of entries.entries()) {
    const outcome = outcomes[index];
    if (typeof outcome === "string") failed.push({ ...candidate, error: outcome });
    else
      scored.push({
        method,
        result: { ...candidate, ...scoreOf(outcome), route: outcome.route, warnings: outcome.warnings },
      });
  }
  if (scored.length === 0) throw allFailed(failed);
  const [{ method, result }] = scored.sort((a, b) => compareScores(a.result, b.result));
  return {
    ranked: scored.map((entry) => entry.result),
    failed,
    fitWinner: () => method.fit(data, { backend: design.runner.backend }).withComponents(result.components),
  };
}

async function nest(
  data: DataSet,
  folds: Partition,
  rankWithin: (rows: Int32Array) => Promise<Ranking>,
): Promise<Omit<NestedAssessment, "split">> {
  const predicted = zeros(folds.rows.length, data.y.columns);
  const winners: RankedCandidate[] = [];
  for (let fold = 0; fold < countOf(folds); fold++) {
    const heldOut = heldOutRows(folds, fold);
    const excluded = new Set(heldOut);
    await withPlaceAsync(`Outer ${foldPlace(folds, fold).toLowerCase()}`, async () => {
      const { ranked, fitWinner } = await rankWithin(
        range(0, data.x.rows).filter((row) => !excluded.has(row)),
      );
      predicted.data.set(
        fitWinner().predict(subset(data, heldOut)).data,
        folds.starts[fold] * predicted.columns,
      );
      winners.push(ranked[0]);
    });
  }
  const measured = subset({ ...data, x: zeros(data.x.rows, 0) }, folds.rows);
  return { ...assessPredictions(predicted, measured), samples: data.x.rows, winners };
}
