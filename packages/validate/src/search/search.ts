import {
  type AlignOptions,
  type DataInput,
  type Method,
  type Model,
  type Plugin,
  type StreamedData,
  toDataSet,
} from "@foldwise/core";
import { layoutOf, subset, withPlaceAsync, withSteps, withWarnings } from "@foldwise/core/toolkit";
import { zeros } from "@foldwise/linalg";
import { range } from "@foldwise/linalg/toolkit";
import { assess, assessPredictions } from "../assess.js";
import { absentClassWarnings } from "../classification.js";
import { countOf, foldPlace, heldOutRows, type Partition, toPartition } from "../folds.js";
import { settleCount } from "../settle-count.js";
import { type ChainSplitter, createChainSplitter } from "../shared/chains.js";
import { isInMemory } from "../shared/source.js";
import { checkSplitter, kFold, type Splitter } from "../splitters.js";
import { isStreamed, openStream } from "../stream/stream.js";
import { holdIfWide } from "../stream/when-to-stream.js";
import { type Design, describeSplit, designWarnings } from "../study.js";
import { Runner, stage } from "../threads/runner.js";
import type { ComparisonOptions } from "../types.js";
import { compareScores, scoreOf } from "./candidate.js";
import { checkTestSet } from "./check-test-set.js";
import { acceptedByAny, allFailed, buildEntries, type Entry, withoutRefusals } from "./entries.js";
import { evaluateAll } from "./evaluate.js";
import { type Subject, streamedSubject, subjectInMemory } from "./subject.js";
import type { Candidate, FailedCandidate, NestedAssessment, RankedCandidate, SearchResult } from "./types.js";

export interface SearchOptions extends ComparisonOptions, AlignOptions {
  /** Every step and estimator that the candidates name. */
  readonly plugins: readonly Plugin[];
  /** Outer folds: the whole search is run again on each of their training sets, and its winner predicts the rest. */
  readonly nested?: Splitter;
  /** Rows kept apart, on which the winner is assessed. `interpolate` applies to them. */
  readonly test?: DataInput;
}

const EARLY_CANDIDATES = 10;
const EARLY_SECONDS = 0.2;

interface Ranking {
  readonly ranked: RankedCandidate[];
  readonly failed: FailedCandidate[];
  fitWinner(): Promise<Model>;
}

/** Cross-validates every candidate on the same folds and ranks them. One that fails is reported, and the rest go on. */
export function search(
  candidates: readonly Candidate[],
  input: DataInput,
  options: SearchOptions,
): Promise<SearchResult>;
/** The same in passes over spectra too large to hold. A candidate that needs all rows at once fails. */
export function search(
  candidates: readonly Candidate[],
  input: DataInput | StreamedData,
  options: SearchOptions,
): Promise<SearchResult>;
export async function search(
  candidates: readonly Candidate[],
  input: DataInput | StreamedData,
  options: SearchOptions,
): Promise<SearchResult> {
  const { plugins, nested: outer, test, interpolate, ...shared } = options ?? {};
  const built = buildEntries(candidates, plugins);
  const accepts = acceptedByAny(built.entries.map(({ method }) => method));
  // A search nearly always repays a worker, which can start while the data are checked and the steps examined.
  if (built.entries.length >= EARLY_CANDIDATES) new Runner(shared).expect(EARLY_SECONDS);
  const subject = await toSubject(input, built.entries[0].method, accepts, shared);
  const data = subject.facts;
  const { entries, refused } = withoutRefusals(built, data);
  const design = subject.design(shared);
  const split = createChainSplitter(layoutOf(data));
  const needed = acceptedByAny(
    entries.map(({ method }) => method),
    "some",
  );
  const checked = test && (await checkTestSet(test, subject, needed, { interpolate }));
  const warnings = [...(checked?.warnings ?? [])];
  if (isInMemory(subject.source)) warnings.push(...designWarnings(design));
  const outerSplit = outer && withWarnings(warnings, () => checkSplitter(outer, "nested").split(data));
  const outerFolds = outerSplit && toPartition(outerSplit, data);
  if (outerFolds && !warnings.some(({ code }) => code === "CLASS_ABSENT"))
    warnings.push(...absentClassWarnings(data, outerFolds));
  const advance = stage(
    shared.onProgress,
    "candidates",
    entries.length * (1 + (outerFolds ? countOf(outerFolds) : 0)),
  );

  const { ranked, failed, fitWinner } = await withWarnings(warnings, () =>
    rank(entries, subject, design, split, advance),
  );
  // A stream knows its spectra only after a pass.
  if (!isInMemory(subject.source)) warnings.push(...designWarnings(design, subject.source.leadingScans()));
  const rankWithin = (rows: Int32Array): Promise<Ranking> => {
    const { folds = kFold() } = shared;
    const training = subject.within(rows);
    return rank(
      entries,
      training,
      training.design({ ...shared, folds: folds.restrict?.(rows) ?? folds }),
      split,
      advance,
    );
  };
  const distinctSamples = (isInMemory(subject.source) ? design : subject.source).samples().firstRows.length;
  return {
    samples: data.y.rows,
    distinctSamples,
    responses: data.responses,
    curves: data.responseParts?.map(({ name }) => name) ?? null,
    split: design.split,
    candidates: ranked,
    failed: [...refused, ...failed],
    nested:
      outer && outerFolds
        ? {
            split: describeSplit(outer, data, outerSplit),
            distinctSamples,
            ...(await withWarnings(warnings, () => nest(subject, outerFolds, rankWithin))),
          }
        : null,
    test:
      test && checked
        ? {
            ...(await withPlaceAsync("The test set", async () =>
              assess(await fitWinner(), test, { interpolate }),
            )),
            sharedSamples: checked.sharedSamples,
          }
        : null,
    warnings: [
      ...warnings,
      ...ranked[0].warnings,
      ...design.runner.warnings.filter((warning) => !ranked[0].warnings.includes(warning)),
    ],
  };
}

/** A wide stream is held in memory after all. */
async function toSubject(
  input: DataInput | StreamedData,
  first: Method,
  accepts: Method["accepts"],
  options: ComparisonOptions,
): Promise<Subject> {
  if (!isStreamed(input)) return subjectInMemory(toDataSet(input, accepts));
  const stream = openStream(input, accepts);
  const held = await holdIfWide(withSteps(first, []), input, stream, options);
  return held ? subjectInMemory(toDataSet(held, accepts)) : streamedSubject(stream, options.signal);
}

async function rank(
  entries: readonly Entry[],
  subject: Subject,
  design: Design,
  split: ChainSplitter,
  advance: (count: number) => void,
): Promise<Ranking> {
  const outcomes = await evaluateAll(
    entries.map(({ method }) => method),
    subject.source,
    design,
    split,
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
    fitWinner: async () =>
      settleCount(await subject.fit(method, design.runner), { selected: result.components }).model,
  };
}

async function nest(
  subject: Subject,
  folds: Partition,
  rankWithin: (rows: Int32Array) => Promise<Ranking>,
): Promise<Omit<NestedAssessment, "split" | "distinctSamples">> {
  const data = { ...subject.facts, x: zeros(subject.facts.y.rows, 0) };
  const predicted = zeros(folds.rows.length, data.y.columns);
  const winners: RankedCandidate[] = [];
  for (let fold = 0; fold < countOf(folds); fold++) {
    const heldOut = heldOutRows(folds, fold);
    const excluded = new Set(heldOut);
    await withPlaceAsync(`Outer ${foldPlace(folds, fold).toLowerCase()}`, async () => {
      const { ranked, fitWinner } = await rankWithin(
        range(0, data.x.rows).filter((row) => !excluded.has(row)),
      );
      const winner = await fitWinner();
      let row = folds.starts[fold];
      for await (const piece of subject.within(heldOut).pieces()) {
        predicted.data.set(winner.predict(piece).data, row * predicted.columns);
        row += piece.x.rows;
      }
      winners.push(ranked[0]);
    });
  }
  const measured = subset(data, folds.rows);
  const { classification, ...errors } = assessPredictions(predicted, measured);
  const repeats = folds.rows.length / data.x.rows;
  const counts = classification?.counts.map((row) => row.map((count) => count / repeats)) ?? [];
  return {
    ...errors,
    samples: data.x.rows,
    classification: classification && { ...classification, counts },
    winners,
  };
}
