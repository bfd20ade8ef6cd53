import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { readTable } from "@foldwise/io";
import { toRows } from "@foldwise/linalg";
import { zipSync } from "fflate";
import { onTestFinished } from "vitest";

export const fixturePath = (name) => fileURLToPath(new URL(`./fixtures/${name}`, import.meta.url));
export const fixture = (name) => readFileSync(fixturePath(name));

/** Writes files into a folder that lasts for the test; returns a function from names to paths. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), "foldwise-io-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name = "") => join(folder, name);
}

/** A table as plain arrays. */
export async function read(content, options = {}) {
  const table = await readTable(content, { name: "f.csv", ...options });
  return {
    ...table,
    x: table.spectra && toRows(table.spectra),
    axis: table.axis && [...table.axis],
    codes: table.warnings.map(({ code }) => code),
  };
}

export const delimited = (rows, separator = ",", end = "\n") =>
  rows.map((row) => row.join(separator) + end).join("");
export const transpose = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));

export function npy(shape, values, fortran = false) {
  const header = `{'descr': '<f8', 'fortran_order': ${fortran ? "True" : "False"}, 'shape': (${shape},), }`;
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, "latin1");
  return Buffer.concat([start, Buffer.from(Float64Array.from(values).buffer)]);
}

/** A workbook of one sheet, from its rows or from the XML of its rows. */
export function xlsx(rows) {
  const letters = (j) => (j < 26 ? "" : letters(Math.floor(j / 26) - 1)) + String.fromCharCode(65 + (j % 26));
  const cell = (value, at) =>
    typeof value === "number"
      ? `<c r="${at}"><v>${value}</v></c>`
      : `<c r="${at}" t="inlineStr"><is><t>${value}</t></is></c>`;
  const xml =
    typeof rows === "string"
      ? rows
      : rows
          .map(
            (row, i) =>
              `<row r="${i + 1}">${row.map((value, j) => cell(value, letters(j) + (i + 1))).join("")}</row>`,
          )
          .join("");
  const relation = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
  return zipSync({
    "xl/workbook.xml": Buffer.from(
      `<workbook xmlns:r="${relation}"><sheets><sheet name="S" sheetId="1" r:id="a"/></sheets></workbook>`,
    ),
    "xl/_rels/workbook.xml.rels": Buffer.from(
      `<Relationships><Relationship Id="a" Type="${relation}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`,
    ),
    "xl/worksheets/sheet1.xml": Buffer.from(`<worksheet><sheetData>${xml}</sheetData></worksheet>`),
  });
}

/** A new-format SPC file on an even axis in nm, of whole numbers scaled by 2^(exponent − 32). */
export function spc(first, last, rows, exponent, ownExponent = exponent) {
  const each = 32 + 4 * rows[0].length;
  const bytes = Buffer.alloc(512 + each * rows.length);
  bytes.set([rows.length > 1 ? 4 : 0, 0x4b, 0, exponent]);
  bytes.writeUInt32LE(rows[0].length, 4);
  bytes.writeDoubleLE(first, 8);
  bytes.writeDoubleLE(last, 16);
  bytes.writeUInt32LE(rows.length, 24);
  bytes[28] = 3;
  for (const [s, row] of rows.entries()) {
    bytes[512 + s * each + 1] = ownExponent;
    for (const [k, value] of row.entries()) bytes.writeInt32LE(value, 544 + s * each + 4 * k);
  }
  return bytes;
}

export function jcamp(title, first, last, points, data, form = "XYDATA=(X++(Y..Y))") {
  const labels = [
    `TITLE=${title}`,
    "JCAMP-DX=4.24",
    "XUNITS=NANOMETERS",
    `FIRSTX=${first}`,
    `LASTX=${last}`,
    `NPOINTS=${points}`,
    form,
  ];
  return `${labels.map((label) => `##${label}\n`).join("")}${data}\n##END=\n`;
}

/** A MAT-file of double matrices, each given by its rows. */
export function mat(variables) {
  const element = (type, bytes) =>
    Buffer.concat([
      Buffer.from(Uint32Array.of(type, bytes.length).buffer),
      bytes,
      Buffer.alloc((8 - (bytes.length % 8)) % 8),
    ]);
  const arrays = Object.entries(variables).map(([name, rows]) =>
    element(
      14,
      Buffer.concat([
        element(6, Buffer.from(Uint32Array.of(6, 0).buffer)),
        element(5, Buffer.from(Int32Array.of(rows.length, rows[0].length).buffer)),
        element(1, Buffer.from(name)),
        element(9, Buffer.from(Float64Array.from(transpose(rows).flat()).buffer)),
      ]),
    ),
  );
  return Buffer.concat([Buffer.from(`${"MATLAB 5.0 MAT-file".padEnd(124)}\0\x01IM`), ...arrays]);
}
