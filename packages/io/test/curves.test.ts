import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readDataSet, readForModel } from "@foldwise/io/node";
import { toRows } from "@foldwise/linalg";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "foldwise-curves-"));
afterAll(() => rmSync(folder, { recursive: true }));
function file(name, ...lines) {
  writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  return join(folder, name);
}
const gap = Number.NaN;
const hip = file("hip.csv", "sample,age,sex,site,0,0.5", "a,7,m,2,1,2", "b,,f,1,3,4", "c,9,f,1,5,6");
const knee = file("knee.csv", "sample,0,0.5,1", "c,50,60,70", "d,0,0,0", "a,10,20,30", "b,30,40,50");
const visits = file("visits.csv", "sample,time,bili,chol,age", "a,0,1,10,7", "a,2,2,20,7", "b,1,3,30,8");

test("a further curve is joined by name, and a spare one is reported", async () => {
  const { data, warnings } = await readDataSet(hip, { y: "site", xCurve: knee });
  expect(data.parts.map(({ name }) => name)).toEqual(["x", "knee"]);
  expect(toRows(data.x)).toEqual([
    [1, 2, 10, 20, 30],
    [3, 4, 30, 40, 50],
    [5, 6, 50, 60, 70],
  ]);
  expect(warnings.map(({ code }) => code)).toEqual(["UNMATCHED_NAMES"]);
});

test("a file's own curve may be the response to its other columns", async () => {
  const { data, warnings } = await readDataSet(hip, {
    yCurve: `angle=${hip}`,
    covariates: ["age", "sex"],
    factors: "site",
  });
  expect(data.variableNames).toEqual(["age", "sex=f", "sex=m", "site=1", "site=2"]);
  expect(toRows(data.x)).toEqual([
    [7, 0, 1, 0, 1],
    [9, 1, 0, 1, 0],
  ]);
  expect(data.responses).toEqual(["angle@0", "angle@0.5"]);
  expect(toRows(data.y)).toEqual([
    [1, 2],
    [5, 6],
  ]);
  expect(warnings[0].message).toContain("left out 1 of 3 rows with no value for age");
});

test("in a long file a curve's name picks its column, and the grids are united", async () => {
  const options = { y: "age", xCurve: [`chol=${visits}`, `bili=${visits}`] };
  const { data } = await readDataSet(visits, { ...options, allowGaps: true });
  expect(toRows(data.x)).toEqual([
    [10, gap, 20, 1, gap, 2],
    [gap, 30, gap, gap, 3, gap],
  ]);
  await expect(readDataSet(visits, options)).rejects.toThrow("on different grids");
});

test("headers with @ hold several curves, in any order", async () => {
  const both = file(
    "both.csv",
    "sample,hip@1,knee@1,age,hip@2,knee@2,foot@1,foot@2",
    "a,1,2,3,4,5,6,7",
    "b,8,,10,11,12,13,14",
  );
  const { data } = await readDataSet(both, { y: "knee" });
  expect(data.parts.map(({ name, size }) => `${name} ${size}`)).toEqual(["hip 2", "foot 2"]);
  expect(toRows(data.x)[0]).toEqual([1, 4, 6, 7]);
  expect(toRows(data.y)).toEqual([
    [2, 5],
    [gap, 12],
  ]);
  const predictors = async (options) => (await readDataSet(both, options)).data.parts.map(({ name }) => name);
  expect(await predictors({ y: "knee", covariates: "age" })).toEqual(["hip", "foot", "age"]);
  expect(await predictors({ y: "knee", x: "foot,age" })).toEqual(["foot", "age"]);
  expect(await predictors({ y: ["knee", "hip", "foot"], covariates: "age" })).toEqual(["age"]);
});

test.each([
  [
    { y: "site", xCurve: file("few.csv", "sample,0,0.5,1", "a,1,2,3", "c,1,2,3") },
    /few.csv has no curve for 1 sample of .*"b"/,
  ],
  [{ y: "site", xCurve: file("twice.csv", "sample,0,0.5,1", "a,1,2,3", "a,1,2,4") }, '"a" has two curves'],
  [{ y: "site", xCurve: [knee, knee] }, 'Two curves are named "knee"'],
  [{ y: "site", yCurve: knee }, "not both"],
  [{ y: "age", covariates: "age" }, "both a covariate and the response"],
  [{ yCurve: hip }, "name the predictors with --covariates"],
])("a request that cannot be met is explained: %#", async (options, message) => {
  await expect(readDataSet(hip, options)).rejects.toThrow(message);
});

/** What `readForModel` looks at in a model. */
const modelOf = (data, metadata = {}) => ({ ...data, metadata, method: { accepts: { gaps: true } } });

test("a model's curves go to the files of their names, in any order and even if those are numbers", async () => {
  const [red, green] = [785, 532].map((line) =>
    file(`${line}.csv`, "sample,0,0.5", ...["a", "b", "c"].map((name) => `${name},${line},1`)),
  );
  const { data } = await readDataSet(hip, { y: "site", xCurve: [red, green] });
  const { spectra } = await readForModel(hip, modelOf(data), { xCurve: [red, green] });
  expect(spectra.variableNames).toEqual(data.variableNames);
  expect(spectra.x).toEqual(data.x);
});

test("a model remembers its column of a long file, which a file of one measurement need not have", async () => {
  const model = modelOf({ parts: null, variableNames: null }, { valueColumn: "chol" });
  const single = file("single.csv", "sample,time,value", "a,0,10", "a,2,20", "b,1,30");
  for (const path of [visits, single])
    expect([...(await readForModel(path, model)).spectra.x.data]).toEqual([10, gap, 20, gap, 30, gap]);
});

test("a model of part of an @ curve reads that part", async () => {
  const table = file("part.csv", "sample,age,hip@0.50,hip@1,hip@2", "a,7,1,2,3", "b,8,4,5,6");
  const { data } = await readDataSet(table, { y: "age", x: "hip@0.50:hip@1" });
  expect([...(await readForModel(table, modelOf(data))).spectra.x.data]).toEqual([1, 2, 4, 5]);
});

test("@ points are put in order, and two at one position are refused", async () => {
  const table = file("sorted.csv", "sample,hip@1,hip@10,hip@2,knee@5,knee@4", "a,1,3,2,8,7", "b,4,6,5,10,9");
  const { data } = await readDataSet(table, { y: "knee" });
  expect([toRows(data.x)[0], toRows(data.y)[0]]).toEqual([
    [1, 2, 3],
    [7, 8],
  ]);
  expect((await readForModel(table, modelOf(data))).spectra.x).toEqual(data.x);
  const twice = file("same.csv", "sample,y,hip@1,hip@1.0", "a,1,2,3", "b,4,5,7");
  await expect(readDataSet(twice, { y: "y" })).rejects.toThrow('"hip" has two columns at 1');
});

test("in a long file, an age at entry is not taken for the position", async () => {
  const table = file("entry.csv", "sample,age,time,value", "a,7,0,1", "a,7,2,2", "b,8,0,3", "b,8,2,5");
  expect([...(await readDataSet(table, { y: "age" })).data.axis]).toEqual([0, 2]);
});
