import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { threadId } from "node:worker_threads";

/**
 * Leaves this thread's number in the folder THREAD_ROLL, if that is set. A thread that is alone there dawdles,
 * so that it cannot finish every fold before a slow machine has started the second.
 */
export function answerRollCall(): void {
  const folder = process.env.THREAD_ROLL;
  if (!folder) return;
  writeFileSync(join(folder, String(threadId)), "");
  if (readdirSync(folder).length < 2) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200);
}
