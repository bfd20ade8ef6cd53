import type { DataSet, Method } from "@foldwise/core";
import { withSteps } from "@foldwise/core/toolkit";
import { attempt } from "../attempt.js";
import { countOf } from "../folds.js";
import { toResult } from "../result.js";
import { refitCost, toSeconds } from "../routes/choose.js";
import { evaluateInMemory, sourceOf } from "../routes/in-memory.js";
import { PIECE_SECONDS } from "../routes/run-folds.js";
import { applyOnce } from "../steps.js";
import { type Design, type Study, settleCandidate } from "../study.js";
import { addTally, emptyTally } from "../tally.js";
import type { CrossValidation } from "../types.js";
import { type LearnedResult, learnedJob } from "./learned-job.js";
import { type Prefix, prefixTree } from "./prefixes.js";

/** A cross-validation, or why there is none. */
export type Outcome = CrossValidation | string;

/**
 * Cross-validates each method by its own route. Walking the tree of chains depth first computes each prefix
 * once and holds only those on the current path. `advance` counts methods, in fractions where they run together.
 */
export async function walkChains(
  methods: readonly Method[],
  raw: DataSet,
  design: Design,
  advance: (count: number) => void,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const { runner, folds } = design;
  const rest = (index: number, depth: number): Method =>
    withSteps(methods[index], methods[index].steps.slice(depth));

  const settle = (index: number, depth: number, data: DataSet): Study =>
    settleCandidate(design, rest(index, depth), data);

  /** A failure becomes the outcome of the affected methods. */
  async function attemptFor<T>(
    affected: readonly number[],
    action: () => T | Promise<T>,
  ): Promise<T | undefined> {
    const result = await attempt(action);
    if (!(result instanceof Error)) return result;
    for (const index of affected) outcomes[index] = result.message;
    advance(affected.length);
    return undefined;
  }

  async function visit(prefix: Prefix, depth: number, data: DataSet): Promise<void> {
    const source = sourceOf(design, data);
    for (const index of prefix.ending) {
      const outcome = await attemptFor([index], async () => {
        const study = settle(index, depth, data);
        return toResult(study, await evaluateInMemory(study, source), raw.x.columns);
      });
      if (!outcome) continue;
      outcomes[index] = outcome;
      advance(1);
    }
    for (const { step, prefix: next } of prefix.next.values()) {
      if (step.learn) await refitTogether(next.members, depth, data);
      else {
        const output = await attemptFor(next.members, () => applyOnce([step], data, runner));
        if (output) await visit(next, depth + 1, output);
      }
    }
  }

  async function refitTogether(members: readonly number[], depth: number, data: DataSet): Promise<void> {
    const indices: number[] = [];
    const studies: Study[] = [];
    for (const index of members) {
      const study = await attemptFor([index], () => settle(index, depth, data));
      if (!study) continue;
      indices.push(index);
      studies.push(study);
    }
    if (studies.length === 0) return;
    const count = countOf(folds);
    const seconds = studies.reduce(
      (sum, { problem }) => sum + toSeconds(refitCost(problem), runner.backend),
      0,
    );
    const pieceFolds = Math.max(1, Math.round((PIECE_SECONDS * count) / seconds));
    const maxComponents = studies.map((study) => study.maxComponents);
    const totals: LearnedResult = maxComponents.map((length) => emptyTally(length, data));
    await runner.run(learnedJob, {
      input: (share) => ({
        data: { ...data, x: share(data.x), y: share(data.y) },
        folds,
        maxComponents,
        kept: studies.map(({ kept }) => kept),
        pieceFolds,
      }),
      methods: studies.map(({ method }) => method),
      pieces: Math.ceil(count / pieceFolds),
      seconds,
      onResult(parts, piece) {
        for (const [i, part] of parts.entries()) {
          const total = totals[i];
          if (typeof total === "string") continue;
          if (typeof part === "string") totals[i] = part;
          else addTally(total, part);
        }
        advance((studies.length * Math.min(pieceFolds, count - piece * pieceFolds)) / count);
      },
    });
    for (const [i, tally] of totals.entries()) {
      outcomes[indices[i]] =
        typeof tally === "string" ? tally : toResult(studies[i], { tally, route: "refit" }, raw.x.columns);
    }
  }

  await visit(prefixTree(methods.map(({ steps }) => steps)), 0, raw);
  return outcomes;
}
