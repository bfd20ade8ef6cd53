import { existsSync } from "node:fs";
import { join } from "node:path";
import { scaledError, tecator } from "@fixtures";
import { fpca, jointFpca } from "@foldwise/functional";
import { expect, test } from "vitest";
import { cells, parseCsv, workspace } from "./run.js";

const { folder, write, read, ok, json, refuses } = workspace();
const { x, axis } = tecator();
const numbers = (name, from) =>
  parseCsv(read(name))
    .slice(1)
    .map((row) => row.slice(from).map(Number));

test("fpca writes the scores, functions and curves of the library, and a report in which names stay text", async () => {
  const table = cells();
  table[1][0] = "<b>first";
  table[1][50] = "";
  write("gaps.csv", table);
  const outputs = "--scores s.csv --functions f.csv --smoothed d.csv --report r.html";
  const printed = await ok(`fpca gaps.csv --method face(basisSize=30) --components 3 ${outputs}`);
  const expected = fpca({ x: x.with(0, x[0].with(46, Number.NaN)), axis }, { basisSize: 30, components: 3 });
  expect(printed).toMatch(/face of 215 curves at 100 points.*gaps filled/);
  expect(scaledError(numbers("s.csv", 1), expected.scores)).toBeLessThan(1e-12);
  expect(scaledError(numbers("d.csv", 1), expected.reconstruct())).toBeLessThan(1e-12);
  expect(
    scaledError(
      numbers("f.csv", 4).map(([value]) => value),
      expected.eigenfunctions[1].evaluate(axis),
    ),
  ).toBeLessThan(1e-12);
  const html = read("r.html");
  for (const title of ["Mean", "Eigenfunctions", "Scores", "Covariance"])
    expect(html).toContain(`<h3>${title}</h3>`);
  expect(html).toContain("&#60;b&#62;first");
  expect(html).not.toMatch(/<b>first|NaN|calibration/);
});

test("fpca analyses the derivatives of several curves jointly", async () => {
  write(
    "short.csv",
    cells().map((row) => row.slice(0, 54)),
  );
  write(
    "long.csv",
    cells().map((row) => [row[0], ...row.slice(54)]),
  );
  const found = await json("fpca short.csv --x-curve long.csv --derivative 1 --scale x --variance-share 0.9");
  const half = (from) => ({
    x: x.map((row) => row.slice(from, from + 50)),
    axis: axis.slice(from, from + 50),
  });
  const expected = jointFpca(
    { x: { x: half(0), long: half(50) } },
    { derivative: 1, scale: "x", varianceShare: 0.9 },
  );
  expect(found.curves.map(({ name }) => name)).toEqual(["x", "long"]);
  expect(scaledError(found.scores, expected.scores)).toBeLessThan(1e-10);
});

test("fpca takes a long file of sparse curves to PACE", async () => {
  const rows = x
    .slice(0, 60)
    .flatMap((row, i) =>
      [0, 1, 2, 3].map((l) => (7 * i + l * (11 + (i % 17))) % 100).map((j) => [`s${i}`, axis[j], row[j]]),
    );
  write("sparse.csv", [["sample", "time", "value"], ...rows]);
  expect(await json("fpca sparse.csv --components 1")).toMatchObject({
    samples: 60,
    curves: [{ method: "pace" }],
  });
});

test("fpca refuses bad flags and writes nothing", async () => {
  await refuses(/components is given twice/, "fpca tecator.csv --method face(components=2) --components 3");
  await refuses(/vary in only 38/, "fpca tecator.csv --components 50 --scores none.csv");
  expect(existsSync(join(folder, "none.csv"))).toBe(false);
});
