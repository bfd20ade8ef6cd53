import type { Reply, Request, Result } from "./messages.js";

const byId = <Found extends HTMLElement>(id: string): Found => document.getElementById(id) as Found;
const file = byId<HTMLInputElement>("file");
const response = byId<HTMLSelectElement>("response");
const run = byId<HTMLButtonElement>("run");
const cancel = byId<HTMLButtonElement>("cancel");
const progress = byId<HTMLProgressElement>("progress");
const status = byId("status");
const warnings = byId("warnings");
const result = byId<HTMLTableElement>("result");

const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });

function setState(state: "busy" | "idle", text: string): void {
  const busy = state === "busy";
  file.disabled = busy;
  response.disabled = busy;
  run.disabled = busy || response.length === 0;
  cancel.disabled = !busy;
  progress.value = 0;
  status.textContent = text;
}

function start(request: Request, text: string): void {
  result.hidden = true;
  warnings.replaceChildren();
  setState("busy", text);
  worker.postMessage(request);
}

function showResult({ rmsecv, selected, backend, warnings: messages }: Result): void {
  const [body] = result.tBodies;
  body.replaceChildren();
  for (const [count, error] of rmsecv.entries()) {
    const row = body.insertRow();
    row.classList.toggle("selected", count === selected);
    row.insertCell().textContent = String(count);
    const figure = row.insertCell().appendChild(document.createElement("data"));
    figure.value = String(error);
    figure.textContent = error.toPrecision(5);
  }
  for (const message of messages) warnings.appendChild(document.createElement("li")).textContent = message;
  result.hidden = false;
  setState("idle", `Components chosen: ${selected}. Backend: ${backend}.`);
}

worker.addEventListener("message", ({ data: reply }: MessageEvent<Reply>): void => {
  if (reply.kind === "progress") {
    progress.max = reply.progress.total;
    progress.value = reply.progress.done;
  } else if (reply.kind === "table") {
    response.replaceChildren(...reply.responses.map((name) => new Option(name, name)));
    setState("idle", `Read ${reply.samples} samples.`);
  } else if (reply.kind === "result") showResult(reply);
  else setState("idle", reply.reason);
});
worker.addEventListener("error", ({ message }): void =>
  setState("idle", `The worker failed: ${message ?? "it could not be loaded"}.`),
);

file.addEventListener("change", (): void => {
  const chosen = file.files?.[0];
  if (!chosen) return;
  response.replaceChildren();
  start({ kind: "read", file: chosen }, "Reading…");
});
run.addEventListener("click", (): void =>
  start({ kind: "validate", response: response.value }, "Cross-validating…"),
);
cancel.addEventListener("click", (): void => worker.postMessage({ kind: "cancel" } satisfies Request));
