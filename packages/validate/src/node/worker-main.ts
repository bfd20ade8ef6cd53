// A worker thread: it claims pieces of a job until none are left.
import { type MessagePort, parentPort } from "node:worker_threads";
import { type Backend, type Method, type Plugin, type Progress, pipeline } from "@foldwise/core";
import { createEstimator, createStep, pluginsIn } from "@foldwise/core/toolkit";
import { defaultBackend, scalarBackend } from "@foldwise/linalg";
import { fitJob } from "../fitting/fit-job.js";
import { piecesJob } from "../fitting/pieces-job.js";
import { foldsJob } from "../routes/folds-job.js";
import { sumsJob } from "../routes/sums-job.js";
import { chainsJob } from "../search/chains-job.js";
import { learnedJob } from "../search/learned-job.js";
import { batchesJob } from "../shared/batches-job.js";
import { scoreJob } from "../shared/score-job.js";
import { sumsFoldsJob } from "../shared/sums-folds-job.js";
import { sweepJob } from "../shared/sweep-job.js";
import type { Job } from "../threads/job.js";
import {
  type Order,
  type PortableMethod,
  type PortableSpec,
  type Report,
  toPortableError,
} from "../threads/messages.js";

const JOBS: readonly Job<never, unknown>[] = [
  batchesJob,
  chainsJob,
  fitJob,
  foldsJob,
  piecesJob,
  learnedJob,
  scoreJob,
  sumsFoldsJob,
  sumsJob,
  sweepJob,
];
const port = parentPort as MessagePort;

async function loadBackend({ name, module }: Order["backend"]): Promise<Backend> {
  if (module) return (await import(module)).loadBackend();
  return name === scalarBackend.name ? scalarBackend : defaultBackend();
}

async function loadMethod({ steps, estimator }: PortableMethod): Promise<Method> {
  const pluginsOf = async ({ module }: PortableSpec): Promise<Plugin[]> => pluginsIn(await import(module));
  const loaded = await Promise.all(steps.map(async (step) => createStep(step, await pluginsOf(step))));
  return pipeline(loaded, createEstimator(estimator, await pluginsOf(estimator)));
}

const PROGRESS_EVERY_MS = 20;

/** A sampler reports thousands of times a second, which would flood the caller. The end of a stage always passes. */
function atIntervals(send: (progress: Progress) => void): (progress: Progress) => void {
  let last = Number.NEGATIVE_INFINITY;
  return (progress) => {
    if (progress.done < progress.total && performance.now() - last < PROGRESS_EVERY_MS) return;
    last = performance.now();
    send(progress);
  };
}

async function work({ id, backend: wanted, assignment }: Order): Promise<void> {
  const report = (message: Report): void => port.postMessage(message);
  let piece = -1;
  try {
    const backend = await loadBackend(wanted);
    if (!assignment) return;
    const { input, methods, counter, pieces } = assignment;
    const [job] = JOBS.filter(({ name }) => name === assignment.job);
    const loaded = await Promise.all(methods.map(loadMethod));
    const onProgress = atIntervals((progress) => report({ id, kind: "progress", progress }));
    const compute = job.start(input as never, backend, loaded, undefined, onProgress);
    for (piece = Atomics.add(counter, 0, 1); piece < pieces; piece = Atomics.add(counter, 0, 1)) {
      report({ id, kind: "result", piece, result: await compute(piece) });
    }
  } catch (thrown) {
    const error = toPortableError(thrown);
    report(piece < 0 ? { id, kind: "unable", error } : { id, kind: "error", piece, error });
  }
}

port.on("message", work);
