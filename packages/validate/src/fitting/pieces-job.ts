// The pieces of one fit, spread over threads. A worker reaches them by running the fit again with the results so far.
import type { DataSet, FitContext, Fitted, Method, Pieces, Piecewise } from "@foldwise/core";
import type { Job } from "../threads/job.js";
import type { Runner } from "../threads/runner.js";

/** A worker must load the method's package, compile it and run the fit up to the pieces. */
const SETUP_SECONDS = 0.5;

export interface FitInput {
  readonly training: DataSet;
  readonly context: Omit<FitContext, "backend" | "progress">;
}

export const piecesJob: Job<FitInput & { readonly history: readonly unknown[][] }, unknown> = {
  name: "pieces",
  start({ training, context, history }, backend, [{ estimator }]) {
    const work = estimator.fitInPieces?.(training, { ...context, backend }) as Piecewise<Fitted>;
    let step = work.next();
    for (const results of history) step = work.next(results);
    return (piece) => (step.value as Pieces).run(piece, () => {});
  },
};

/** Fits the estimator of a method that has no steps. Other work may run on this thread between two pieces. */
export async function fitInThreads<F extends Fitted>(
  method: Method<F>,
  { training, context }: FitInput,
  runner: Runner,
): Promise<F> {
  const { estimator } = method;
  const own = { ...context, backend: runner.backend, progress: runner.report };
  const work = estimator.fitInPieces?.(training, own);
  if (!work) return estimator.fit(training, own);
  const history: unknown[][] = [];
  let secondsPerPiece = 0;

  async function runAll({ stage, count: total, run }: Pieces): Promise<unknown[]> {
    const results: unknown[] = [];
    const pulse = (): void => runner.report({ stage, done: results.length, total });
    function timed(piece: number): unknown {
      const started = performance.now();
      const result = run(piece, pulse);
      secondsPerPiece = (performance.now() - started) / 1000;
      return result;
    }
    pulse();
    await runner.run(
      { ...piecesJob, start: () => timed },
      {
        input: (share) => ({ training: { ...training, x: share(training.x) }, context, history }),
        methods: [method],
        pieces: total,
        seconds: total * secondsPerPiece,
        setupSeconds: SETUP_SECONDS,
        onResult(result) {
          results.push(result);
          pulse();
        },
      },
    );
    history.push(results);
    return results;
  }

  let step = work.next();
  while (!step.done) {
    step = await runAll(step.value).then(
      (results) => work.next(results),
      (error) => work.throw(error),
    );
  }
  return step.value;
}
