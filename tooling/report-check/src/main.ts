// Exits 1 if a report has a fault, and 2 if the data or Chromium cannot be found.
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { chromium } from "playwright-core";
import { inspect } from "./inspect.js";
import { HOSTILE, REPORTS } from "./reports.js";

const MOST_BYTES = 3_000_000;

async function check(executablePath: string, folder: string, pictures?: string): Promise<number> {
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  const output = pictures ?? (await mkdtemp(join(tmpdir(), "foldwise-report-")));
  let status = 0;
  try {
    await mkdir(output, { recursive: true });
    for (const [name, render] of Object.entries(REPORTS)) {
      const text = await render(folder);
      const file = resolve(output, `${name}.html`);
      await writeFile(file, text);
      const { faults, heading, hovered } = await inspect(browser, file, name, pictures);
      const bytes = Buffer.byteLength(text);
      if (bytes >= MOST_BYTES) faults.push(`larger than ${MOST_BYTES} bytes`);
      if (name === "hostile" && !(heading === HOSTILE && hovered?.startsWith(HOSTILE)))
        faults.push("a name did not stay text");
      if (name === "tecator" && !/^meat\d+$/.test(hovered ?? "")) faults.push("hover did not name a sample");
      if (name === "phoneme" && !text.includes("Confusion matrix")) faults.push("no confusion matrix");
      console.log(`${name.padEnd(8)} ${(bytes / 1e6).toFixed(2)} MB  ${faults.join("; ") || "ok"}`);
      if (faults.length > 0) status = 1;
    }
  } finally {
    await browser.close();
    if (!pictures) await rm(output, { recursive: true });
  }
  return status;
}

const [folder, pictures] = process.argv.slice(2);
const executable = (process.env.PATH ?? "")
  .split(delimiter)
  .map((directory) => join(directory, "chromium"))
  .find((path) => existsSync(path));
if (executable && folder && existsSync(join(folder, "data"))) {
  process.exitCode = await check(executable, folder, pictures);
} else {
  console.error(
    "Usage: node tooling/report-check/dist/main.js FOLDER [PICTURES]\n" +
      "FOLDER holds data/tecator.csv, data/grain_tall.csv and data/phoneme.csv, and chromium must be on PATH.",
  );
  process.exitCode = 2;
}
