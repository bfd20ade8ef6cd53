// Usage: node tooling/wild-files/dist/main.js FOLDER, where FOLDER/data holds the clean tables and wild/.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Table } from "@foldwise/io";
import { readDataSet, readTableFile } from "@foldwise/io/node";
import { LONG_TABLES, WIDE_TABLES } from "./clean-shapes.js";
import { type Reading, WILD_READINGS } from "./wild-readings.js";

function same(what: string, found: unknown, expected: unknown): void {
  if (String(found) !== String(expected)) throw new Error(`${what}: ${found}, expected ${expected}`);
}

/** Equal to the digits stated, and to a part in 10⁷ however few those are. */
function near(what: string, found: number, stated: string): void {
  const lastDigit = 10 ** -(stated.split(".")[1]?.length ?? 0);
  const allowed = Math.min(0.5 * lastDigit, 1e-7 * Math.abs(Number(stated)));
  if (!(Math.abs(found - Number(stated)) <= allowed))
    throw new Error(`${what}: ${found}, expected ${stated}`);
}

function checkReading(table: Table, expected: Reading): void {
  const { spectra, curves } = table;
  same("spectra", table.rows, expected.spectra);
  same("points", curves?.map(({ values }) => values.length) ?? spectra?.columns, expected.points);
  same("unit", table.axisUnit, expected.unit);
  const startsHigh = expected.axis !== null && Number(expected.axis[0]) > Number(expected.axis[1]);
  for (const [row, stated] of expected.first.entries()) {
    const axis = curves?.[row].axis ?? table.axis;
    const values =
      curves?.[row].values ??
      spectra?.data.subarray(row * spectra.columns, (row + 1) * spectra.columns) ??
      [];
    near(`first value of spectrum ${row + 1}`, values[startsHigh ? values.length - 1 : 0], stated);
    same("has an axis", axis !== null, expected.axis !== null);
    if (!axis || !expected.axis) continue;
    same(
      "axis ascends",
      axis.every((value, k) => k === 0 || value > axis[k - 1]),
      true,
    );
    same("axis was reordered", table.decisions.axisOrder !== "ascending", startsHigh);
    near("lowest axis value", axis[0], expected.axis[startsHigh ? 1 : 0]);
    near("highest axis value", axis[axis.length - 1], expected.axis[startsHigh ? 0 : 1]);
  }
}

let failures = 0;

async function check(title: string, action: () => Promise<void> | void): Promise<void> {
  try {
    await action();
    console.log(`ok    ${title}`);
  } catch (error) {
    failures++;
    console.log(`FAIL  ${title}: ${(error as Error).message}`);
  }
}

if (process.argv.length !== 3) {
  console.error("Give the folder that holds data/ and data/wild/.");
  process.exit(2);
}
const data = join(process.argv[2], "data");
const wild = join(data, "wild");

await check("every wild file has a reading", () =>
  same("files", readdirSync(wild).sort(), [...new Set(WILD_READINGS.map(({ file }) => file))].sort()),
);
for (const expected of WILD_READINGS) {
  const { file, options } = expected;
  await check(`${file} ${options?.variable ?? ""}`.trim(), async () =>
    checkReading(await readTableFile(join(wild, file), options), expected),
  );
}
for (const [file, shape] of Object.entries(WIDE_TABLES)) {
  await check(file, async () => {
    const { rows, columns, axis } = await readTableFile(join(data, file));
    same("shape", [rows, columns.length + (axis?.length ?? 0), axis?.length], shape);
  });
}
for (const [file, [rows, columns, subjects, valueColumn]] of Object.entries(LONG_TABLES)) {
  await check(file, async () => {
    const { curves, decisions } = await readTableFile(join(data, file), { valueColumn });
    const observations = curves?.reduce((sum, { values }) => sum + values.length, 0);
    same("shape", [observations, decisions.columns.length, curves?.length], [rows, columns, subjects]);
  });
}
await check("responses", async () => {
  const soil = await readDataSet(join(data, "nirsoil.csv"), { y: "Nt" });
  same("soil rows with Nt", soil.data.x.rows, 825 - 180);
  const wheat = await readDataSet(join(wild, "NITSingleSeed.MAT"), { y: "Calibration_Y" });
  near("first wheat response", wheat.data.y.data[0], "6.77");
  const forage = await readDataSet(join(wild, "datspir.xlsx"), { ySheet: "Y" });
  same("forage responses", forage.data.responses, ["dm", "ash", "cp", "test"]);
});
process.exitCode = failures > 0 ? 1 : 0;
