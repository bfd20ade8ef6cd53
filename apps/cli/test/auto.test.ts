import { scaledError } from "@fixtures";
import { expect, test } from "vitest";
import { cells, parseCsv, workspace } from "./run.js";

const { ok, refuses, write, read } = workspace();
const [header, ...rows] = cells();
const thinned = (row) => row.filter((_, column) => column < 4 || column % 3 === 1);
const [calibration, kept] = [rows.slice(0, 110), rows.slice(172)];
write("train.csv", [header, ...calibration].map(thinned));
write("test.csv", [header, ...kept].map(thinned));
const predictions = async (model) =>
  parseCsv(await ok(`predict ${model} test.csv --diagnostics`))
    .slice(1)
    .map((row) => Number(row[1]));

test("auto saves the model whose test error it prints, and reports it beside plain PLS", async () => {
  const found = JSON.parse(
    await ok("auto train.csv --y fat --test test.csv --out model.json --report report.html --json"),
  );
  const errors = (await predictions("model.json")).map(
    (value, row) => value - kept[row][header.indexOf("fat")],
  );
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeCloseTo(found.test.rmse[0], 9);
  expect(found.estimate.rmse[0]).toBeLessThan(found.plain.rmse[0]);
  for (const text of ["Members of the blend", "Plain PLS", "the blending included", "Savitzky–Golay"])
    expect(read("report.html")).toContain(text);
  expect(read("report.html")).toContain('<th class="text">Band</th>');
  expect(read("report.html")).not.toMatch(/uses no preprocessing|preprocessed spectra|min rule|auto route/);
});

test("the report of plain PLS does not compare it with itself", async () => {
  const exact = Array.from({ length: 20 }, (_, i) => [i - 2 * ((7 * i) % 11), i, (7 * i) % 11]);
  write("exact.csv", [["y", "a", "b"], ...exact]);
  expect(await ok("auto exact.csv --y y --x a,b --report plain.html")).toMatch(/plain PLS with 2 components/);
  expect(read("plain.html")).toContain("allows for the choice of its count");
  expect(read("plain.html")).not.toMatch(/for comparison|>Plain PLS</);
});

test("the equation of a linear blend gives its predictions", async () => {
  expect(await ok("auto train.csv --y fat --linear --out linear.json --coefficients equation.csv")).toMatch(
    /100% PLS/,
  );
  const [[, , intercept], ...terms] = parseCsv(read("equation.csv")).slice(1);
  const byHand = kept.map((row) => {
    const x = thinned(row).slice(4).map(Number);
    const mean = x.reduce((sum, value) => sum + value) / x.length;
    const deviation = Math.hypot(...x.map((value) => value - mean)) / Math.sqrt(x.length - 1);
    return x.reduce(
      (sum, value, k) => sum + value * terms[k][2] + (value * terms[k][3]) / deviation,
      Number(intercept),
    );
  });
  expect(scaledError(byHand, await predictions("linear.json"))).toBeLessThan(1e-8);
});

test("a column of texts is taken for classes, and any method can be added", async () => {
  const kind = (row) => (row[header.indexOf("fat")] > 15 ? "fatty" : "lean");
  write("kinds.csv", [
    ["kind", ...thinned(header).slice(4)],
    ...calibration.slice(0, 50).map((row) => [kind(row), ...thinned(row).slice(4)]),
  ]);
  const text = await ok(
    "auto kinds.csv --y kind --preprocess msc --method pls-da|ridge --folds 5 --out kinds.json",
  );
  expect(text).toMatch(/Balanced accuracy.*Plain PLS.*measured \\ predicted +fatty +lean/s);
  expect(await ok("predict kinds.json test.csv")).toMatch(/^sample,class,fatty,lean/);
});

test("flags that conflict are refused", async () => {
  await refuses(/--coefficients needs --linear/, "auto train.csv --y fat --coefficients c.csv");
  await refuses(/msc is not a linear step/, "auto train.csv --y fat --linear --preprocess msc");
});
