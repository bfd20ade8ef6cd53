import type { DataSet, Method } from "@foldwise/core";
import { withSteps } from "@foldwise/core/toolkit";
import { unlessItFails } from "../attempt.js";
import { toResult } from "../result.js";
import { candidateRoutes } from "../routes/choose.js";
import { type Design, settleStudy } from "../study.js";
import { toPortableMethod } from "../threads/messages.js";
import { chainsJob } from "./chains-job.js";
import type { Outcome } from "./walk.js";

/** A longer cross-validation is better shared among the threads itself, and larger rows are not copied by each. */
const MOST_SECONDS = 2;
const MOST_BYTES = 64 * 2 ** 20;
const LEAST_CHAINS = 4;

/**
 * Gives whole chains to the threads, where there are enough short ones. The outcomes of the others are left out. Each
 * takes the route that it would take alone, so its figures are the same.
 */
export async function spreadChains(
  methods: readonly Method[],
  raw: DataSet,
  design: Design,
  advance: (count: number) => void,
): Promise<Outcome[]> {
  const { runner, samples, data: _responses, ...plain } = design;
  const bare = { ...design, keepPredictions: false };
  const secondsOf = (method: Method): number | null =>
    method.steps.some((step) => step.learn) || !toPortableMethod(method)
      ? null
      : unlessItFails(
          () => candidateRoutes(settleStudy(bare, withSteps(method, []), raw.x.columns, false))[0].seconds,
        );
  const short = methods.flatMap((method, index) => {
    const seconds = secondsOf(method);
    return seconds !== null && seconds <= MOST_SECONDS ? [{ method, index, seconds }] : [];
  });
  const outcomes: Outcome[] = [];
  if (short.length < LEAST_CHAINS || raw.x.data.byteLength > MOST_BYTES) return outcomes;
  await runner.run(chainsJob, {
    input: (share) => ({ ...plain, samples: samples(), data: { ...raw, x: share(raw.x), y: share(raw.y) } }),
    methods: short.map(({ method }) => method),
    pieces: short.length,
    seconds: short.reduce((sum, { seconds }) => sum + seconds, 0),
    onResult(result, piece) {
      const { method, index } = short[piece];
      outcomes[index] =
        typeof result === "string"
          ? result
          : toResult(
              { ...settleStudy(bare, withSteps(method, []), result.variables, false), kept: result.kept },
              result,
              raw.x.columns,
            );
      advance(1);
    },
  });
  return outcomes;
}
