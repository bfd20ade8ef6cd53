import {
  type Backend,
  type Matrix,
  type Method,
  type Progress,
  SettingError,
  type Warning,
} from "@foldwise/core";
import { checkpoint, checkSettings, reporter } from "@foldwise/core/toolkit";
import { defaultBackend, scalarBackend, sharedZeros } from "@foldwise/linalg";
import { speedWarnings } from "@foldwise/linalg/toolkit";
import { pool } from "#workers";
import type { EngineOptions } from "../types.js";
import { Crew, type Outcome } from "./crew.js";
import type { Job } from "./job.js";
import { type Order, toPortableMethod } from "./messages.js";

/** A worker takes about 50 ms to start, so each must have at least this much to do. */
const SECONDS_PER_THREAD = 0.1;
const MOST_THREADS = 256;

let lastOrder = 0;

export interface Work<Input, Result> {
  /** `share` gives a matrix in memory that all threads can read, copying it only if workers are used. */
  input(share: (matrix: Matrix) => Matrix): Input;
  readonly methods?: readonly Method[];
  readonly pieces: number;
  /** Estimated, on one core. */
  readonly seconds: number;
  /** What a worker needs before its first piece, beyond its start. That much of the work does not count towards one. */
  readonly setupSeconds?: number;
  /** Called in the order of the pieces, whichever thread finished first. */
  onResult(result: Result, piece: number): void;
}

/** Starts a stage of progress and returns the function that advances it, by whole steps or fractions of them. */
export function stage(
  onProgress: EngineOptions["onProgress"],
  name: string,
  total: number,
): (count: number) => void {
  let done = 0;
  onProgress?.({ stage: name, done, total });
  return (count) => {
    done += count;
    onProgress?.({ stage: name, done: Math.floor(done + 1e-6), total });
  };
}

/** Runs jobs on this thread and, when that pays, on workers beside it. Threads claim pieces from a shared counter. */
export class Runner {
  readonly backend: Backend;
  readonly signal: AbortSignal | undefined;
  readonly warnings: Warning[] = speedWarnings();
  threadsUsed = 1;
  private readonly hasWorkers: boolean;
  private readonly threads: number | undefined;
  private readonly onProgress: EngineOptions["onProgress"];
  private readonly copies: { source: Float64Array; store: Float64Array }[] = [];
  private expected = 0;

  constructor({ backend = defaultBackend(), threads, signal, onProgress }: EngineOptions) {
    checkSettings(
      { threads: { type: "integer", min: 1, max: MOST_THREADS, summary: "Threads" } },
      { threads },
    );
    if (typeof backend?.gemm !== "function") {
      throw new SettingError(
        "backend must be a backend object, such as blasBackend() from @foldwise/linalg-blas gives.",
      );
    }
    this.backend = backend;
    this.signal = signal;
    this.onProgress = onProgress;
    const portable = backend.module || backend === scalarBackend || backend === defaultBackend();
    this.hasWorkers = Boolean(portable && pool.lease);
    this.threads = this.hasWorkers ? threads : 1;
  }

  stage(name: string, total: number): (count: number) => void {
    return stage(this.onProgress, name, total);
  }

  /** Announces the work to come, so that workers start now and help with its small jobs too. */
  expect(seconds: number): void {
    this.expected += seconds;
    const crew = new Crew();
    crew.hire(Math.min(this.threadsFor(this.expected), pool.cores()) - 1, this.order());
    crew.dismiss(true);
  }

  async run<Input, Result>(job: Job<Input, Result>, work: Work<Input, Result>): Promise<void> {
    await checkpoint(this.signal);
    const { pieces, methods: local = [] } = work;
    const methods = local.flatMap((method) => toPortableMethod(method) ?? []);
    const portable = methods.length === local.length;
    const counter = new Int32Array(pool.lease ? new SharedArrayBuffer(4) : new ArrayBuffer(4));
    const crew = new Crew<Result>();
    let hired = false;
    const hireFor = (seconds: number, piecesLeft: number): void => {
      const workers = Math.min(this.threadsFor(seconds - (work.setupSeconds ?? 0)), piecesLeft) - 1;
      if (hired || !portable || workers < 1) return;
      hired = true;
      let slots = 0;
      const input = work.input((matrix) => this.share(matrix, slots++));
      crew.hire(workers, { ...this.order(), assignment: { job: job.name, input, methods, pieces, counter } });
    };
    let delivered = 0;
    try {
      hireFor(work.seconds, pieces);
      const compute = job.start(
        work.input((matrix) => matrix),
        this.backend,
        local,
        this.signal,
      );
      const started = performance.now();
      while (delivered < pieces) {
        crew.checkAlive();
        const outcome = crew.outcomes.get(delivered);
        if (outcome) {
          crew.outcomes.delete(delivered);
          if ("error" in outcome) throw outcome.error;
          work.onResult(outcome.result, delivered++);
          // The estimate knows nothing of a fit that tunes itself, so the pace so far may call for workers after all.
          hireFor(
            (((performance.now() - started) / 1000) * (pieces - delivered)) / delivered,
            pieces - delivered,
          );
        } else {
          const piece = Atomics.add(counter, 0, 1);
          if (piece < pieces) crew.outcomes.set(piece, await attempt(compute, piece, counter, pieces));
          else await crew.next(this.signal);
        }
        await checkpoint(this.signal);
      }
    } finally {
      Atomics.store(counter, 0, pieces);
      crew.dismiss(delivered === pieces);
    }
    this.threadsUsed = Math.max(this.threadsUsed, 1 + crew.active.size);
    if (crew.unable && !this.warnings.some(({ code }) => code === "THREADS_UNAVAILABLE")) {
      this.warnings.push({
        code: "THREADS_UNAVAILABLE",
        message: `Fewer threads were used, because a worker could not join in: ${crew.unable}`,
      });
    }
  }

  /** Has a worker do a job of one piece, while this thread stays free. Undefined if no worker can. */
  async runAside<Input, Result>(
    job: Job<Input, Result>,
    input: Input,
    local: Method,
  ): Promise<Result | undefined> {
    const method = toPortableMethod(local);
    if (!method || !this.hasWorkers) return undefined;
    const counter = new Int32Array(new SharedArrayBuffer(4));
    const crew = new Crew<Result>();
    try {
      await checkpoint(this.signal);
      crew.hire(1, {
        ...this.order(),
        assignment: { job: job.name, input, methods: [method], pieces: 1, counter },
      });
      for (;;) {
        await checkpoint(this.signal);
        for (const progress of crew.progress.splice(0)) this.report(progress);
        crew.checkAlive();
        const outcome = crew.outcomes.get(0);
        if (outcome && "error" in outcome) throw outcome.error;
        if (outcome || crew.unable) return outcome?.result;
        await crew.next(this.signal);
      }
    } finally {
      crew.dismiss(crew.outcomes.has(0));
    }
  }

  /** Passes progress on from synchronous work, and throws if the caller has cancelled. */
  readonly report = (progress: Progress): void =>
    reporter({ signal: this.signal, onProgress: this.onProgress })(progress);

  threadsFor(seconds: number): number {
    const repaid = Math.floor(Math.max(seconds, this.expected) / SECONDS_PER_THREAD);
    return this.threads ?? Math.max(1, Math.min(pool.cores(), repaid));
  }

  private order(): Order {
    return { id: ++lastOrder, backend: { name: this.backend.name, module: this.backend.module } };
  }

  /** Shared memory is collected late, so each slot is used again for the next job's matrix. */
  private share(matrix: Matrix, slot: number): Matrix {
    if (matrix.data.buffer instanceof SharedArrayBuffer) return matrix;
    const { length } = matrix.data;
    const last = this.copies[slot];
    const store = last && last.store.length >= length ? last.store : sharedZeros(length, 1).data;
    if (last?.source !== matrix.data) store.set(matrix.data);
    this.copies[slot] = { source: matrix.data, store };
    return { ...matrix, data: store.subarray(0, length) };
  }
}

/** An error waits its turn like a result, so the one reported is that of the first failing piece on any number of threads. */
async function attempt<Result>(
  compute: (piece: number) => Result | Promise<Result>,
  piece: number,
  counter: Int32Array,
  pieces: number,
): Promise<Outcome<Result>> {
  try {
    return { result: await compute(piece) };
  } catch (error) {
    Atomics.store(counter, 0, pieces);
    return { error };
  }
}
