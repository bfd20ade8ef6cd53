import type { DataInput, Fitted, Method, Model } from "@foldwise/core";
import { beginFit, readState, withSteps } from "@foldwise/core/toolkit";
import { Runner } from "../threads/runner.js";
import type { EngineOptions } from "../types.js";
import { fitJob } from "./fit-job.js";
import { fitInThreads } from "./pieces-job.js";

/**
 * The model of `method.fit(data)`, with the tuning spread over threads. Given a signal, the fit runs in a worker where
 * it can, so that it stops at once; the model is then as if saved and loaded. Elsewhere it stops between inner folds.
 */
export async function fitAsync<F extends Fitted>(
  method: Method<F>,
  data: DataInput,
  options: EngineOptions = {},
): Promise<Model<F>> {
  const runner = new Runner(options);
  const { training, context: full, finish } = beginFit(method, data, options);
  const { backend, progress: _, ...context } = full;
  const bare = withSteps(method, []);
  const { signal, threads } = options;
  const saved = signal && (await runner.runAside(fitJob, { training, context, threads }, bare));
  if (!saved) return finish(await fitInThreads(bare, { training, context }, runner));
  const size = { variables: training.x.columns, responses: training.y.columns, components: saved.components };
  return finish(
    method.estimator.restore(readState(saved.state, "fitted"), { ...context, ...size, backend }),
    saved,
  );
}
