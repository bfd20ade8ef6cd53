import { CancelledError } from "./errors.js";

export interface Progress {
  /** What is being counted, such as "products" or "folds". */
  readonly stage: string;
  readonly done: number;
  readonly total: number;
}

/** Accepted by everything that can run long. */
export interface TaskOptions {
  /** Aborting it rejects the task with a `CancelledError`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

const PAUSE_EVERY_MS = 20;
let lastPause = 0;

/** Call between pieces of long work: it lets timers, messages and signals through, and stops if cancelled. */
export async function checkpoint(signal?: AbortSignal): Promise<void> {
  if (performance.now() - lastPause >= PAUSE_EVERY_MS) {
    const defer = (globalThis as { setImmediate?: (run: () => void) => void }).setImmediate ?? setTimeout;
    await new Promise<void>((resume) => defer(resume));
    lastPause = performance.now();
  }
  stopIfCancelled(signal);
}

function stopIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new CancelledError("Cancelled.", { cause: signal.reason });
}

/** For synchronous work, which nothing interrupts: `onProgress` is then the place from which to abort. */
export function reporter({ signal, onProgress }: TaskOptions): (progress: Progress) => void {
  stopIfCancelled(signal);
  return (progress) => {
    onProgress?.(progress);
    stopIfCancelled(signal);
  };
}
