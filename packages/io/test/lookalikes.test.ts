// Columns that look like something they are not.
import { readReferences, readTable, tableToDataSet } from "@foldwise/io";
import { expect, test } from "vitest";

const axis = Array.from({ length: 20 }, (_, k) => 990 + 2 * k);
const x = [0, 1, 2, 3].map((row) => axis.map((_, k) => row + Math.sin(k / 5) / 4));
const fat = [5.5, 7.5, 6.5, 9.5];
const csv = (header, rows) => [header, ...rows].map((row) => row.join(",")).join("\n");
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const read = async (text, references) =>
  tableToDataSet(await readTable(text, { name: "x.csv", y: "fat" }), {
    y: "fat",
    references: references && (await readReferences(references, { name: "y.csv", y: "fat" })),
  });
const labelled = (before, labels) =>
  csv(
    [...before, "fat", ...labels],
    x.map((row, i) => [...before.map(() => i + 1), fat[i], ...row]),
  );

test.each([
  [
    "R's second row counter",
    labelled(
      ["X.1", "X"],
      axis.map((at) => `X${at}`),
    ),
    axis,
    ["COLUMNS_LEFT_OUT"],
  ],
  [
    "factors called X1 and X2",
    labelled([], ["X1", "X2", ...axis.slice(2)]),
    axis.slice(2),
    ["COLUMNS_LEFT_OUT"],
  ],
  [
    "a bare number far from the axis",
    labelled([], [7, ...axis.slice(1)]),
    [7, ...axis.slice(1)],
    ["MIXED_VARIABLES"],
  ],
  [
    "thousands set off by a space",
    labelled(
      [],
      axis.map((at) => String(at).replace(/^1/, "1 ")),
    ),
    axis,
    [],
  ],
  [
    "MATLAB's negative positions",
    labelled(
      [],
      axis.map((at) => `x${at - 1000}`.replace("-", "_")),
    ),
    axis.map((at) => at - 1000),
    [],
  ],
])("%s", async (_, text, expected, warnings) => {
  const result = await read(text);
  expect([[...result.data.axis], codes(result)]).toEqual([expected, warnings]);
});

test.each([
  [
    "melt",
    csv(
      ["", "sample", "fat", "variable", "value"],
      axis.flatMap((at, k) => x.map((row, i) => [4 * k + i, i + 1, fat[i], `X${at}`, row[k]])),
    ),
  ],
  [
    "pivot_longer",
    csv(
      ["sample", "fat", "name", "value"],
      x.flatMap((row, i) => axis.map((at, k) => [i + 1, fat[i], at, row[k]])),
    ),
  ],
  [
    "pivot_longer, with another name for the samples",
    csv(
      ["meat", "fat", "name", "value"],
      x.flatMap((row, i) => axis.map((at, k) => [`m${i}`, fat[i], at, row[k]])),
    ),
  ],
])("the default headers of %s are long format", async (_, text) => {
  const { data } = await read(text);
  expect([[...data.axis], [...data.x.data], [...data.y.data]]).toEqual([axis, x.flat(), fat]);
});

test.each([
  ["LabNr", ["LabNr", "fat"], (id, value) => [id, value]],
  ["sample", ["batch", "Nr", "fat"], (id, value) => ["b", id, value]],
  ["sample", ["fat", "No"], (id, value) => [value, id]],
])("whole numbers under %s find their reference values in %j", async (key, header, cells) => {
  const ids = [5003, 5120, 5006, 5453];
  const spectra = csv(
    [key, ...axis],
    x.map((row, i) => [ids[i], ...row]),
  );
  const { data } = await read(
    spectra,
    csv(
      header,
      [2, 0, 3, 1].map((i) => cells(ids[i], fat[i])),
    ),
  );
  expect([...data.y.data]).toEqual(fat);
});

test("named spectra that are joined by row say so", async () => {
  const result = await read(
    csv(
      ["sample", ...axis],
      x.map((row, i) => [`s${i}`, ...row]),
    ),
    csv(
      ["fat"],
      fat.map((value) => [value]),
    ),
  );
  expect(codes(result)).toEqual(["JOINED_BY_ROW"]);
});
