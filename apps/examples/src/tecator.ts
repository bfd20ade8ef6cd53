// Calibrates fat in minced meat from near-infrared spectra. The data's terms are in data/tecator-NOTICE.txt.
import { fileURLToPath } from "node:url";
import { auto } from "@foldwise/auto";
import { toDataSet } from "@foldwise/core";
import { subset } from "@foldwise/core/toolkit";
import { readDataSet } from "@foldwise/io/node";

/** The published split: the other 43 rows are the test set. */
const CALIBRATION_ROWS = 172;

const file = fileURLToPath(new URL("../data/tecator.csv", import.meta.url));
const data = toDataSet((await readDataSet(file, { y: "fat" })).data);
const rows = Array.from({ length: data.x.rows }, (_, row) => row);
const [calibration, test] = [rows.slice(0, CALIBRATION_ROWS), rows.slice(CALIBRATION_ROWS)].map((own) =>
  subset(data, own),
);

const started = performance.now();
const result = await auto(calibration, { test });
const seconds = (performance.now() - started) / 1000;

const [{ tried, members }] = result.blends;
const line = (name: string, ...errors: (number | undefined)[]): string =>
  name.padEnd(22) + errors.map((error) => error?.toFixed(2).padStart(11)).join("");
console.log(
  `Tecator: fat (%) from ${result.samples} spectra. ${tried} models were tried in ${seconds.toFixed(1)} s, and ${members.length} are blended.\n`,
);
console.log("RMSE                    The blend  Plain PLS");
console.log(line("Estimate", result.estimate.rmse[0], result.plain.rmse[0]));
console.log(line(`On ${test.x.rows} test spectra`, result.test?.rmse[0], result.plainTest?.rmse[0]));
console.log("\nThe heaviest members:");
for (const { weight, description } of members.slice(0, 3))
  console.log(`${(100 * weight).toFixed(0).padStart(4)}%  ${description}`);
for (const { message } of result.warnings) console.log(`\nNote: ${message}`);
