import { expect, test } from "vitest";
import { cells, parseCsv, workspace } from "./run.js";

const { write, read, ok, json, refuses } = workspace();
const [header, ...rows] = cells();
const first = header.indexOf("850");
const short = (row) => row.slice(0, first + 50);
const long = (row) => [row[0], ...row.slice(first + 50)];
write("short.csv", [header, ...rows].map(short));
write("long.csv", [header, ...rows.toReversed()].map(long));

test("a spectrum in two files, in different orders, predicts as it does in one", async () => {
  await Promise.all([
    ok("fit short.csv --x-curve long.csv --y fat --components 6 --out two.json"),
    ok("fit tecator.csv --y fat --components 6 --out one.json"),
  ]);
  const [two, one] = await Promise.all([
    ok("predict two.json short.csv --x-curve long.csv"),
    ok("predict one.json tecator.csv"),
  ]);
  const expected = parseCsv(one);
  for (const [row, [, value]] of parseCsv(two).entries())
    if (row > 0) expect(Number(value)).toBeCloseTo(Number(expected[row][1]), 7);
  await refuses(/The model's curves are "x", "long"/, "predict two.json short.csv");
  await refuses(
    /has named predictors/,
    "transfer two.json --primary short.csv --secondary short.csv --out moved.json",
  );
});

test("a response curve is validated as a whole, reported, and predicted from covariates alone", async () => {
  const result = await json(
    "fit short.csv --y-curve spectrum=short.csv --covariates fat,water --out curve.json --report curve.html",
  );
  const pooled = Math.hypot(...result.rmsecv[1]) / Math.sqrt(50);
  expect(result.curves[0].rmsecv[1]).toBeCloseTo(pooled, 12);
  expect(read("curve.html")).toContain("Error along the curve: spectrum");
  write("new.csv", [
    ["water", "fat"],
    [60, 20],
  ]);
  const [names, values] = parseCsv(await ok("predict curve.json new.csv"));
  expect([names[1], values.length]).toEqual(["spectrum@850", 51]);
});

test("a test set's curves take the calibration's names, and its own file stands in for the main one", async () => {
  for (const [name, part] of [
    ["a", rows.slice(0, 40)],
    ["b", rows.slice(40, 50)],
  ]) {
    write(`short-${name}.csv`, [header, ...part].map(short));
    write(`long-${name}.csv`, [header, ...part].map(long));
  }
  const { test: found } = await json(
    "search short-a.csv --y-curve short-a.csv --x-curve long-a.csv --test short-b.csv --test-x-curve long-b.csv --components 2",
  );
  expect([found.samples, found.curves[0].name]).toEqual([10, "short-a"]);
});

test("a method with one model keeps it where the mean predicts as well, and gives its bounds", async () => {
  // The second half repeats the responses at the opposite ages, so age explains nothing.
  const half = [1, 2, 3, 4, 5, 6].map((age) => [age, (age * 7) % 5]);
  write("flat.csv", [["age", "level"], ...half, ...half.map(([age, level]) => [-age, level])]);
  const saved = await json(
    "fit flat.csv --y level --covariates age --method functional-additive --folds 3 --out flat.json --report flat.html",
  );
  expect([saved.selected, saved.components]).toEqual([0, 1]);
  const [names, values] = parseCsv(await ok("predict flat.json flat.csv --intervals"));
  expect(names).toEqual(["sample", "level", "level lower", "level upper"]);
  const [level, lower, upper] = values.slice(1).map(Number);
  expect(level).toBeCloseTo(2, 6);
  expect(lower).toBeLessThan(level);
  expect(upper - level).toBeCloseTo(level - lower, 9);
});
