// Reads and cross-validates away from the page's thread, so that the page stays responsive.
import { pipeline, type TaskOptions } from "@foldwise/core";
import { readTable, type Table, tableToDataSet } from "@foldwise/io";
import { pls } from "@foldwise/pls";
import { snv } from "@foldwise/preprocess-snv";
import { crossValidate, leaveOneOut } from "@foldwise/validate";
import type { Reply, Request } from "./messages.js";

let table: Table;
let running: AbortController | undefined;

async function read(file: File, task: TaskOptions): Promise<Reply> {
  table = await readTable(new Uint8Array(await file.arrayBuffer()), { name: file.name, ...task });
  const numeric = table.columns.filter(({ numbers }) => numbers.some(Number.isFinite));
  if (numeric.length === 0) throw new Error(`${file.name} has no column of numbers beside its spectra.`);
  return { kind: "table", samples: table.rows, responses: numeric.map(({ name }) => name) };
}

async function validate(response: string, task: TaskOptions): Promise<Reply> {
  const { data, warnings } = tableToDataSet(table, { y: [response] });
  const cv = await crossValidate(pipeline([snv()], pls()), data, { folds: leaveOneOut(), ...task });
  return {
    kind: "result",
    rmsecv: cv.rmsecv.map(([error]) => error),
    selected: cv.selected,
    backend: cv.backend,
    warnings: [...warnings, ...cv.warnings].map(({ message }) => message),
  };
}

const reply = (message: Reply): void => postMessage(message);

addEventListener("message", async ({ data: request }: MessageEvent<Request>): Promise<void> => {
  if (request.kind === "cancel") return running?.abort();
  running = new AbortController();
  const task: TaskOptions = {
    signal: running.signal,
    onProgress: (progress) => reply({ kind: "progress", progress }),
  };
  try {
    reply(await (request.kind === "read" ? read(request.file, task) : validate(request.response, task)));
  } catch (error) {
    reply({ kind: "stopped", reason: (error as Error).message });
  }
});
