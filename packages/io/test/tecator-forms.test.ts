import { gzipSync } from "node:zlib";
import { tecator, tecatorPath } from "@fixtures";
import { readDataSet } from "@foldwise/io/node";
import { expect, test } from "vitest";
import { delimited, folderWith, jcamp, mat, npy, transpose, xlsx } from "./helpers.js";

const { x, y, axis, samples } = tecator(["water", "fat"]);
const fat = y.map((row) => row[1]);
const header = ["sample", "water", "fat", ...axis];
const body = x.map((row, i) => [samples[i], ...y[i], ...row]);
const table = [header, ...body];
const csv = delimited(table);
const cells = (change, rows = table) => rows.map((row, i) => row.map((cell, j) => change(cell, i, j)));
const headed = (label) => delimited(cells((cell, i, j) => (i === 0 && j > 2 ? label(cell) : cell)));
const commas = (rows = table) => cells((cell) => String(cell).replace(".", ","), rows);
const reordered = (order) =>
  delimited(table.map((row) => [...row.slice(0, 3), ...order.map((k) => row[3 + k])]));
const numbered = (corner, from) => table.map((row, i) => [i === 0 ? corner : i - 1 + from, ...row]);
const quoted = (rows) => cells((cell, i) => (i === 0 || typeof cell === "string" ? `"${cell}"` : cell), rows);
const units = ["", "%", "%", ...axis.map(() => "AU")];
const padded = (...first) => [...first, ...header.slice(first.length).map(() => "")];
const utf16 = Buffer.from(`\ufeff${delimited(table, "\t", "\r\n")}`, "utf16le");

function expectTecator({ data }, expectedAxis = axis) {
  expect([data.x.rows, data.x.columns]).toEqual([215, 100]);
  expect(x.flat().findIndex((value, i) => value !== data.x.data[i])).toBe(-1);
  expect(data.axis && [...data.axis]).toEqual(expectedAxis);
  expect([...data.y.data]).toEqual(fat);
}

test("the clean file gives Tecator, with no warning", async () => {
  const result = await readDataSet(tecatorPath, { y: "fat" });
  expectTecator(result);
  expect(result.data.samples).toEqual(samples);
  expect(result.warnings).toEqual([]);
});

test.each(
  Object.entries({
    semicolons: delimited(table, ";"),
    tabs: delimited(table, "\t"),
    bars: delimited(table, "|"),
    spaces: delimited(table, " "),
    "aligned columns": delimited(
      cells((cell) => String(cell).padStart(10)),
      "",
    ),
    "a space after each comma": delimited(table, ", "),
    "semicolons and decimal commas": delimited(commas(), ";"),
    "tabs and decimal commas": delimited(commas(), "\t"),
    "spaces and decimal commas": delimited(commas(), " "),
    "quoted decimal commas": delimited(cells((cell) => `"${cell}"`, commas())),
    "all cells quoted": delimited(cells((cell) => `"${cell}"`)),
    "names with commas, quotes and line breaks": delimited(
      cells((cell, i, j) => (i && !j ? `"a, ""b""\n${i}"` : cell)),
    ),
    "E notation": delimited(cells((cell) => (typeof cell === "number" ? cell.toExponential(18) : cell))),
    "a byte-order mark": `\ufeff${csv}`,
    "UTF-16": utf16,
    "big-endian UTF-16": Buffer.from(utf16).swap16(),
    "UTF-16 without a mark": utf16.subarray(2),
    "Windows-1252": Buffer.from(csv.replaceAll("meat", "pâté"), "latin1"),
    CRLF: delimited(table, ",", "\r\n"),
    CR: delimited(table, ",", "\r"),
    "doubled CR": delimited(table, ",", "\r\r\n"),
    "no last line end": csv.trimEnd(),
    "a closing Ctrl-Z": `${csv}\x1a`,
    "blank rows": `\n${delimited(table, ",", "\n \n")},,,\n`,
    "trailing separators": delimited(table, ",", ",\n"),
    "trailing separators below the header only": delimited([header]) + delimited(body, ",", ",\n"),
    "a separator line": `sep=;\n${delimited(table, ";")}`,
    "title lines": `Tecator, 1992\nScans: 215\nRange,850,1048\n\n${csv}`,
    "comment lines": `# meat; 215 rows\n# made 2024-01-02\n${csv.replace("meat100", "# second batch\nmeat100")}`,
    "a commented header": `# ${delimited(table, " ")}`,
    "a footer": `${csv}\nExported by the lab, 2024\nRows,215\n`,
    "a footer without a gap": `${csv}End of data`,
    "padded titles and footers": delimited([
      padded("Meat data"),
      padded(),
      ...table,
      padded("Made by", "us"),
    ]),
    "a row of means": delimited([...table, ["Mean", ...body[0].slice(1)]]),
    "a units row": delimited([header, units, ...body]),
    "a units row for the responses only": delimited([header, padded("", "%", "%"), ...body]),
    "a units row under text headers": delimited([
      header.map((cell, j) => (j > 2 ? `X${cell}` : cell)),
      units,
      ...body,
    ]),
    "a row of group titles": delimited([padded("", "Lab", "", "Absorbance"), ...table]),
    "names above an axis row": delimited([padded("sample", "water", "fat"), ["", "", "", ...axis], ...body]),
    "the header again, where files were joined": delimited([
      ...table.slice(0, 100),
      header,
      ...table.slice(100),
    ]),
    "pandas' index": delimited(numbered("", 0)),
    "pandas' index, saved twice": delimited(numbered("Unnamed: 0", 0)),
    "R's write.csv": delimited(quoted(numbered("", 1))),
    "R's write.table": delimited(quoted([header, ...numbered("", 1).slice(1)]), " "),
    "R's row names": delimited(quoted([header.slice(1), ...body]), "\t"),
    "X850 headers": headed((value) => `X${value}`),
    "850 nm headers": headed((value) => `${value} nm`),
    "850.0cm-1 headers": headed((value) => `${value}.0cm-1`),
    "NIR.850.nm headers": headed((value) => `NIR.${value}.nm`),
    "wl_850 headers": headed((value) => `wl_${value}`),
    "a descending axis": reordered([...axis.keys()].reverse()),
    "an axis sorted as text": reordered(
      [...axis.keys()].sort((a, b) => (`${axis[a]}` < `${axis[b]}` ? -1 : 1)),
    ),
    "a shuffled axis": reordered(axis.map((_, k) => (37 * k) % 100)),
    "capital names": csv.replace("sample,water,fat", "SAMPLE,Water,FAT"),
    "units in the names": csv.replace("water,fat", "Water (%),Fat (%)"),
    "responses last": delimited(table.map((row) => [row[0], ...row.slice(3), row[1], row[2]])),
    "no sample names": delimited(table.map((row) => row.slice(1))),
    "only the response and the spectrum": delimited(table.map((row) => row.slice(2))),
    "an empty first column": delimited(table.map((row) => ["", ...row])),
    "the whole table transposed": delimited(transpose(table)),
    "transposed, with numbered samples": delimited(transpose(cells((cell, i, j) => (i && !j ? i : cell)))),
    "transposed, with responses last": delimited(
      transpose(table.map((row) => [row[0], ...row.slice(3), row[2]])),
    ),
    "transposed, with X850 labels": delimited(
      transpose(cells((cell, i, j) => (!i && j > 2 ? `X${cell}` : cell))),
    ),
    "long format": delimited([
      ["sample", "fat", "wavelength", "value"],
      ...axis.flatMap((at, k) => x.map((row, i) => [samples[i], fat[i], at, row[k]])),
    ]),
    gzip: gzipSync(csv),
    ".xlsx": xlsx(table),
    ".xlsx with numbers as text": xlsx(commas()),
    MATLAB: mat({ X: x, fat: transpose([fat]), wl: [axis] }),
    "MATLAB, in columns": mat({ X: transpose(x), fat: [fat], wavelength: transpose([axis]) }),
  }),
)("saved with %s, it reads the same", async (_, content) => {
  expectTecator(await readDataSet(folderWith({ data: content })("data"), { y: "fat" }));
});

const byName = delimited([["ID", "fat"], ...samples.map((name, i) => [name, fat[i]]).reverse()]);
const inColumns = (corner, names) => delimited([[corner, ...names], ...transpose([axis, ...x])]);
const eachFile = (extension, write) =>
  Object.fromEntries(x.map((row, i) => [`x/${samples[i]}.${extension}`, write(row)]));

test.each([
  ["spectra in columns", { x: inColumns("Wavelength (nm)", samples), y: byName }, axis],
  ["spectra in columns under a blank corner", { x: inColumns("", samples), y: byName }, axis],
  ["spectra in columns under 'sample'", { x: inColumns("sample", samples), y: byName }, axis],
  ["spectra in numbered columns", { x: inColumns("", [...x.keys()]), y: fat.join("\n") }, axis],
  ["spectra in columns without a header", { x: delimited(transpose([axis, ...x])), y: fat.join("\n") }, axis],
  ["the axis as a first row", { x: delimited([axis, ...x]), y: `fat\n${fat.join("\n")}` }, axis],
  ["no header", { x: delimited(x), y: fat.join("\n") }, null],
  ["no header, but names", { x: delimited(x.map((row, i) => [samples[i], ...row])), y: byName }, null],
  [
    "no header, but row numbers",
    { x: delimited(x.map((row, i) => [i + 1, ...row])), y: fat.join("\n") },
    null,
  ],
  [
    "V1 headers",
    {
      x: delimited([axis.map((_, k) => `V${k + 1}`), ...x]),
      y: byName.replace(/\n.*/s, "\n") + delimited(transpose([samples, fat])),
    },
    null,
  ],
  [
    "decimal commas in one column",
    { x: delimited(x), y: `fat\n${fat.join("\n").replaceAll(".", ",")}` },
    null,
  ],
  [".npy", { x: npy([215, 100], x.flat()), y: npy([215], fat) }, null],
  [".npy in Fortran order", { x: npy([215, 100], transpose(x).flat(), true), y: npy([215, 1], fat) }, null],
  [
    "a folder of two-column files",
    { ...eachFile("txt", (row) => delimited(transpose([axis, row]).reverse(), "\t")), y: byName },
    axis,
  ],
  [
    "a folder of JCAMP-DX files",
    { ...eachFile("dx", (row) => jcamp("NIR", 850, 1048, 100, `850 ${row.join(" ")}`)), y: byName },
    axis,
  ],
])("as %s, with reference values apart, it reads the same", async (_, files, expectedAxis) => {
  const path = folderWith(files);
  expectTecator(await readDataSet(path("x"), { yFile: path("y") }), expectedAxis);
});
