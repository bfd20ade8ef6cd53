import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import type { Report } from "../threads/messages.js";
import type { Lease, Listener, Pool } from "../threads/pool.js";

/** An idle worker waits this long for another job before it gives its memory back. */
const IDLE_MS = 3000;

interface Pooled {
  readonly worker: Worker;
  listener?: Listener;
  timer?: NodeJS.Timeout;
}

const idle = new Set<Pooled>();

function spawn(): Pooled {
  // Started by import(): a worker given a file fails in a process that was run with --input-type.
  const entry = new URL("./worker-main.js", import.meta.url).href;
  const pooled: Pooled = { worker: new Worker(`import(${JSON.stringify(entry)})`, { eval: true }) };
  const died = (reason: string): void => {
    idle.delete(pooled);
    const { listener } = pooled;
    pooled.listener = undefined;
    listener?.onDeath(reason);
  };
  pooled.worker.on("message", (report: Report) => pooled.listener?.onReport(report));
  pooled.worker.on("messageerror", (error: Error) => died(error.message));
  pooled.worker.on("error", (error: Error) => died(error.message));
  pooled.worker.on("exit", (code: number) => died(`it exited with code ${code}`));
  return pooled;
}

function stop(pooled: Pooled): void {
  idle.delete(pooled);
  pooled.listener = undefined;
  void pooled.worker.terminate();
}

function lease(listener: Listener): Lease {
  const pooled: Pooled = idle.values().next().value ?? spawn();
  idle.delete(pooled);
  clearTimeout(pooled.timer);
  pooled.listener = listener;
  pooled.worker.ref();
  return {
    post: (order) => pooled.worker.postMessage(order),
    stop: () => stop(pooled),
    release() {
      if (!pooled.listener) return;
      pooled.listener = undefined;
      pooled.worker.unref();
      pooled.timer = setTimeout(() => stop(pooled), IDLE_MS).unref();
      idle.add(pooled);
    },
  };
}

export const pool: Pool = { cores: availableParallelism, lease };
