// Row-wise chains whose own cross-validations are short, and much of them serial: each is one piece of work.
import { type DataSet, formatSpecs, type Method } from "@foldwise/core";
import { type Samples, withSteps } from "@foldwise/core/toolkit";
import { attempt } from "../attempt.js";
import type { Evaluation } from "../result.js";
import { evaluateInMemory, sourceOf } from "../routes/in-memory.js";
import { applyOnce } from "../steps.js";
import { type Design, type Study, settleCandidate } from "../study.js";
import type { Job } from "../threads/job.js";
import { Runner } from "../threads/runner.js";

interface ChainsInput extends Omit<Design, "runner" | "samples" | "data"> {
  readonly data: DataSet;
  readonly samples: Samples;
}

/** With the number of variables after the steps; or the message of a failure. */
export type ChainResult = (Evaluation & Pick<Study, "kept"> & { readonly variables: number }) | string;

export const chainsJob: Job<ChainsInput, ChainResult> = {
  name: "chains",
  start(input, backend, methods, signal) {
    const runner = new Runner({ backend, threads: 1, signal });
    const design: Design = { ...input, runner, samples: () => input.samples };
    /** The rows after each step of the last chain, which the next may begin with. */
    const path: { key: string; data: DataSet }[] = [];

    async function throughSteps({ steps }: Method): Promise<DataSet> {
      for (const [s, step] of steps.entries()) {
        const key = formatSpecs([step]);
        if (path[s]?.key === key) continue;
        path.length = s;
        path.push({ key, data: await applyOnce([step], path.at(-1)?.data ?? input.data, runner) });
      }
      return path[steps.length - 1]?.data ?? input.data;
    }

    return async (piece) => {
      const result = await attempt(async () => {
        const data = await throughSteps(methods[piece]);
        const study = settleCandidate(design, withSteps(methods[piece], []), data);
        const evaluation = await evaluateInMemory(study, sourceOf(design, data));
        return { ...evaluation, kept: study.kept, variables: data.x.columns };
      });
      return result instanceof Error ? result.message : result;
    };
  },
};
