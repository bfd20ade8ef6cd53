// Usage: node tooling/wild-files/dist/csv-speed.js [megabytes = 200] [significant digits = 7]
import { mkdtemp, open, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createRandom } from "@foldwise/core";
import { openDataSet, readDataSet } from "@foldwise/io/node";

const VARIABLES = 500;
const RUNS = 3;
const [megabytes = 200, digits = 7] = process.argv.slice(2).map(Number);

/** Returns the number of bytes and of rows written. */
async function generate(path: string): Promise<[number, number]> {
  const random = createRandom(1);
  const spectrum = () =>
    Array.from({ length: VARIABLES }, () => (0.5 + 0.3 * random.normal()).toPrecision(digits)).join();
  const spectra = Array.from({ length: 997 }, spectrum);
  const file = await open(path, "w");
  let bytes = (await file.write(`sample,y,${Array.from({ length: VARIABLES }, (_, k) => 1100 + 2 * k)}\n`))
    .bytesWritten;
  let rows = 0;
  for (; bytes < megabytes * 1e6; rows++)
    bytes += (await file.write(`s${rows},${random.normal().toFixed(3)},${spectra[rows % spectra.length]}\n`))
      .bytesWritten;
  await file.close();
  return [bytes, rows];
}

const folder = await mkdtemp(join(tmpdir(), "foldwise-speed-"));
try {
  const path = join(folder, "spectra.csv");
  const [bytes, rows] = await generate(path);
  const measure = async (title: string, read: () => Promise<number>) => {
    const speeds: number[] = [];
    for (let run = 0; run < RUNS; run++) {
      const start = performance.now();
      if ((await read()) !== rows) throw new Error(`${title}: rows were lost.`);
      speeds.push(bytes / 1e3 / (performance.now() - start));
    }
    console.log(`${title}: ${speeds.sort((a, b) => a - b)[RUNS >> 1].toFixed(0)} MB/s (median of ${RUNS})`);
  };
  console.log(`${(bytes / 1e6).toFixed(0)} MB: ${rows} × ${VARIABLES}, ${digits} significant digits`);
  await measure("into memory", async () => (await readDataSet(path, { y: "y" })).data.x.rows);
  const { data } = await openDataSet(path, { y: "y" });
  await measure("one streamed pass", async () => {
    let seen = 0;
    for await (const block of data.blocks()) seen += (block as { rows: number }).rows;
    return seen;
  });
} finally {
  await rm(folder, { recursive: true });
}
