// Uses the example page in Chromium as a visitor would.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { pipeline } from "@foldwise/core";
import { readDataSet } from "@foldwise/io/node";
import { pls } from "@foldwise/pls";
import { snv } from "@foldwise/preprocess-snv";
import { crossValidate, leaveOneOut } from "@foldwise/validate";
import type { Browser, Page } from "playwright-core";
import { TECATOR } from "../entries.js";
import { refuse } from "../run.js";

/** The status line, once the page is no longer busy. */
async function outcome(page: Page): Promise<string> {
  await page.locator("#cancel:disabled").waitFor();
  return page.getByRole("status").innerText();
}

async function choose(page: Page, name: string, text: string): Promise<string> {
  await page.getByLabel("CSV file").setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
  return outcome(page);
}

async function startOnFat(page: Page): Promise<void> {
  await page.getByLabel("Response").selectOption("fat");
  await page.getByRole("button", { name: "Cross-validate" }).click();
}

/** Tecator's rows many times over take long enough to be cancelled. */
async function checkCancel(page: Page, tecator: string): Promise<void> {
  const rows = tecator.slice(tecator.indexOf("\n") + 1);
  assert.equal(await choose(page, "long.csv", tecator + rows.repeat(99)), "Read 21500 samples.");
  // Pressed from within the page at the first sign of progress, so that a slow driver cannot come too late.
  await page.evaluate(() => {
    const bar = document.querySelector("progress") as HTMLProgressElement;
    const observer = new MutationObserver(() => {
      if (!(bar.position > 0 && bar.position < 1)) return;
      observer.disconnect();
      document.getElementById("cancel")?.click();
    });
    observer.observe(bar, { attributes: true });
  });
  await startOnFat(page);
  assert.equal(await outcome(page), "Cancelled.");
}

async function checkResult(page: Page, tecator: string): Promise<void> {
  const { data } = await readDataSet(TECATOR, { y: "fat" });
  const inNode = await crossValidate(pipeline([snv()], pls()), data, { folds: leaveOneOut() });
  assert.equal(await choose(page, "tecator.csv", tecator), "Read 215 samples.");
  await startOnFat(page);
  assert.equal(await outcome(page), `Components chosen: ${inNode.selected}. Backend: wasm.`);
  const shown = await page
    .locator("data")
    .evaluateAll((cells: HTMLDataElement[]) => cells.map(({ value }) => Number(value)));
  assert.deepEqual(shown, inNode.rmsecv.flat());
}

export async function checkPage(browser: Browser, address: string): Promise<string> {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  const faults: string[] = [];
  page.on("console", (message) => faults.push(`console ${message.type()}: ${message.text()}`));
  page.on("pageerror", (error) => faults.push(`script error: ${error.message}`));
  page.on(
    "request",
    (request) => request.url().startsWith(address) || faults.push(`requested ${request.url()}`),
  );
  const [worker] = await Promise.all([page.waitForEvent("worker"), page.goto(address)]);
  const isolation = await worker.evaluate(() => [crossOriginIsolated, typeof SharedArrayBuffer]);
  assert.deepEqual(isolation, [false, "undefined"]);

  const tecator = readFileSync(TECATOR, "utf8");
  assert.match(await choose(page, "empty.csv", ""), /empty\.csv/);
  await checkCancel(page, tecator);
  await checkResult(page, tecator);
  refuse(faults);
  return "the same bits as Node, on WebAssembly SIMD, without cross-origin isolation";
}
