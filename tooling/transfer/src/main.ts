// Exits 1 unless standardisation lowers the error of every response, and 2 if the data cannot be read.
import { join } from "node:path";
import { type DataSet, FoldwiseError, toDataSet } from "@foldwise/core";
import { readDataSet } from "@foldwise/io/node";
import { COMPONENTS, compare, splitRows } from "./compare.js";

const RESPONSES = ["moisture", "oil", "protein", "starch"];

function printRow(cells: readonly string[]): void {
  console.log(cells.map((cell, i) => (i === 0 ? cell.padEnd(10) : cell.padStart(12))).join(""));
}

async function report(folder: string): Promise<number> {
  const read = async (instrument: string, y: string): Promise<DataSet> =>
    toDataSet((await readDataSet(join(folder, "data", `corn_${instrument}.csv`), { y: [y] })).data);
  const pairs: [DataSet, DataSet][] = [];
  for (const response of RESPONSES) pairs.push([await read("m5", response), await read("mp5", response)]);

  const { calibration, transfer, test } = splitRows(pairs[0][0].x.rows);
  console.log(
    `RMSEP on ${test.length} test samples. PLS with ${COMPONENTS} components on ${calibration.length} other ` +
      `samples from m5; PDS from ${transfer.length} of those.\n`,
  );
  printRow(["response", "m5", "mp5 as is", "mp5 + PDS"]);
  let status = 0;
  for (const [i, pair] of pairs.entries()) {
    const { primary, before, after } = compare(...pair);
    printRow([RESPONSES[i], ...[primary, before, after].map((error) => error.toFixed(4))]);
    if (after < before) continue;
    console.error(`PDS did not lower the error for ${RESPONSES[i]}.`);
    status = 1;
  }
  return status;
}

const folder = process.argv[2];
try {
  if (folder) process.exitCode = await report(folder);
  else {
    console.error(
      "Usage: node tooling/transfer/dist/main.js FOLDER, which holds data/corn_m5.csv and data/corn_mp5.csv",
    );
    process.exitCode = 2;
  }
} catch (error) {
  if (!(error instanceof FoldwiseError)) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
