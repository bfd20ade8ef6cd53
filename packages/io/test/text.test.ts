import { readTable } from "@foldwise/io";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { delimited, read } from "./helpers.js";

const clean = "sample,fat,850,852,854\ns1,5,0.1,0.3,0.2\ns2,6,0.4,0.6,0.5\ns3,7,0.7,0.9,0.8\n";
const pair = [[0.5, 0.25, 0.75]];

describe("small files", () => {
  test.each([
    ["decimal commas", "0,52;0,61\n", [[0.52, 0.61]], null],
    [
      "a byte-order mark",
      "\ufeff850,852\n0.1,0.2\n0.3,0.1\n",
      [
        [0.1, 0.2],
        [0.3, 0.1],
      ],
      [850, 852],
    ],
    [
      "gaps",
      "id,1,2,3\na,,NA,1\nb,NaN,2,#N/A\n",
      [
        [NaN, NaN, 1],
        [NaN, 2, NaN],
      ],
      [1, 2, 3],
    ],
    ["one row", "sample,850,852\na,1,2", [[1, 2]], [850, 852]],
    ["one row, with no name", "850,852,854\n1,2,3", [[1, 2, 3]], [850, 852, 854]],
    [
      "named variables that count up",
      "a,b,c\n1,2,3\n2,4,6\n3,6,9\n4,8,12\n",
      [
        [1, 2, 3],
        [2, 4, 6],
        [3, 6, 9],
        [4, 8, 12],
      ],
      null,
    ],
    [
      "two named variables",
      "a,b\n1.5,2\n2.5,7\n2,1\n",
      [
        [1.5, 2],
        [2.5, 7],
        [2, 1],
      ],
      null,
    ],
    [
      "a numeric sample id",
      "id,a,b\n17,1,2\n12,3,4\n",
      [
        [1, 2],
        [3, 4],
      ],
      null,
    ],
    [
      "a row index",
      ",a,b\n0,1,2\n1,3,4\n",
      [
        [1, 2],
        [3, 4],
      ],
      null,
    ],
    [
      "a row index with holes",
      ",a,b\n40,1,2\n7,3,4\n",
      [
        [1, 2],
        [3, 4],
      ],
      null,
    ],
    [
      "lipid, which is no id",
      "lipid,b\n3,2\n1,4\n2,2\n",
      [
        [3, 2],
        [1, 4],
        [2, 2],
      ],
      null,
    ],
    [
      "a first row of gaps",
      "s,a,b\nx1,NA,NA\nx2,1,2\nx3,3,4\n",
      [
        [NaN, NaN],
        [1, 2],
        [3, 4],
      ],
      null,
    ],
    ["R's negative headers", "id,X.2.5,X0,X2.5\na,1,2,3\n", [[1, 2, 3]], [-2.5, 0, 2.5]],
    [
      "other spellings of numbers",
      'id,1,2,3,4\na,−1.5,1.0D+02,"1,234.5",１２\nb,1.5,+.5,5.,1E2\n',
      [
        [-1.5, 100, 1234.5, 12],
        [1.5, 0.5, 5, 100],
      ],
      [1, 2, 3, 4],
    ],
    [
      "names with spaces and digits",
      "id\t1\t2\nLot 3 1\t0.5\t2\nLot 3 2\t1\t3\n",
      [
        [0.5, 2],
        [1, 3],
      ],
      [1, 2],
    ],
    [
      "names that start with #",
      "id,1,2\n#1,1,2\n#2,3,4\n",
      [
        [1, 2],
        [3, 4],
      ],
      [1, 2],
    ],
    ["column numbers above the axis", ",1,2,3\n,850,852,854\na,0.5,0.25,0.75\n", pair, [850, 852, 854]],
    ["pandas' line for the index name", ",850,852,854\nsample,,,\na,0.5,0.25,0.75\n", pair, [850, 852, 854]],
    [
      "MATLAB's x850_5",
      `id,${[...Array(8).keys()].map((k) => `x85${k}_5`)}\na,3,1,4,1,5,9,2,6\n`,
      [[3, 1, 4, 1, 5, 9, 2, 6]],
      [...Array(8).keys()].map((k) => 850.5 + k),
    ],
    [
      "units under named variables",
      "a,b,c\n(mg),(mg),(s)\n1,5,2\n3,1,4\n",
      [
        [1, 5, 2],
        [3, 1, 4],
      ],
      null,
    ],
    [
      "dashes for units",
      "a,b\n-,-\n1,5\n3,1\n2,2\n",
      [
        [1, 5],
        [3, 1],
        [2, 2],
      ],
      null,
    ],
    [
      "settings with numbers above two columns",
      "#Operator=\tBo\n#Laser=\t532\n400\t0.5\n402\t0.25\n404\t0.75\n",
      pair,
      [400, 402, 404],
    ],
    [
      "a wider title above the units",
      "New data,Sample 1,May 2\ncm-1,%T\n400,0.5\n402,0.25\n404,0.75\n",
      pair,
      [400, 402, 404],
    ],
    [
      "coefficients above the header",
      "Wavelength fit:,1800,-0.9\nGain:,64\nWavelength (nm),a,b\n400,1,7\n402,2,4\n404,3,6\n",
      [
        [1, 2, 3],
        [7, 4, 6],
      ],
      [400, 402, 404],
    ],
    [
      "a map in long format",
      "#X\t#Y\t#Wave\t#Intensity\n0\t0\t402\t2\n0\t0\t400\t1\n0\t5\t402\t4\n0\t5\t400\t3\n",
      [
        [1, 2],
        [3, 4],
      ],
      [400, 402],
    ],
    ["two bare columns", "400,0.5\n402,0.25\n404,0.75\n", pair, [400, 402, 404]],
    [
      "two columns of whole numbers",
      "Counts\n400,1200\n402,1300\n404,900\n",
      [[1200, 1300, 900]],
      [400, 402, 404],
    ],
    ["two columns of decimal commas", "400,5 0,5\n402,5 0,25\n404,5 0,75\n", pair, [400.5, 402.5, 404.5]],
    ["x and y", "x,y\n400,0.5\n402,0.25\n404,0.75\n", pair, [400, 402, 404]],
    [
      "settings before and after",
      "TITLE,oil\nNPOINTS,3\nFIRSTX,404\nXYDATA\n404,0.75\n402,0.25\n400,0.5\n\n[Comments]\nSlit,2\nLamp,D2\n",
      pair,
      [400, 402, 404],
    ],
    [
      "doubled tabs in the header",
      "#Wave\t\t#Intensity\n404\t0.75\n402\t0.25\n400\t0.5\n",
      pair,
      [400, 402, 404],
    ],
    [
      "settings as comments",
      "##NAMES=Quartz\n##RANGE=400, 404\n400, 0.5\n402, 0.25\n404, 0.75\n##END=\n",
      pair,
      [400, 402, 404],
    ],
    [
      "a header with spaces, over spaces",
      "Raman shift (cm-1) Counts\n400 0.5\n402 0.25\n404 0.75\n",
      pair,
      [400, 402, 404],
    ],
    [
      "an axis for each spectrum",
      "A,,B,,\nWavelength (nm),Abs,Wavelength (nm),Abs,\n404,3,404,6,\n402,2,402,4,\n400,1,400,7,\n\nA,\nScan rate 600\n",
      [
        [1, 2, 3],
        [7, 4, 6],
      ],
      [400, 402, 404],
    ],
    [
      "settings for each spectrum",
      "Time,100,100\nScans,5,5\n\nnm,a,b\n400,1,7\n402,2,4\n404,3,6\n",
      [
        [1, 2, 3],
        [7, 4, 6],
      ],
      [400, 402, 404],
    ],
    [
      "pixels before wavelengths",
      "Pixel;Wavelength;Raw\n0;400;0,5\n1;402;0,25\n2;404;0,75\n",
      pair,
      [400, 402, 404],
    ],
    [
      "a map, with two blank corners",
      "\t\t400\t402\t404\n0\t0\t1\t3\t2\n0\t5\t4\t6\t5\n",
      [
        [1, 3, 2],
        [4, 6, 5],
      ],
      [400, 402, 404],
    ],
  ])("%s", async (_, text, x, axis) => {
    expect(await read(text)).toMatchObject({ x, axis });
  });
});

describe("damage is refused with its place", () => {
  test.each([
    ["an infinite value", clean.replace("0.6", "Inf"), /f.csv, line 3, column 4 \(852\): "Inf" is infinite/],
    ["an overflow", clean.replace("0.6", "1e999"), /line 3, column 4 \(852\): "1e999" is infinite/],
    [
      "text in the first row",
      clean.replace("0.3", "oops"),
      /line 2, column 4 \(852\): "oops" is not a number/,
    ],
    ["text in the last cell", clean.replace("0.8", "0.8x"), /line 4, column 5 \(854\): "0.8x"/],
    ["a first row of text", clean.replace("5,0.1,0.3,0.2", "x,x,x,x"), /line 2, column 3 \(850\): "x"/],
    ["a column of text", "id,850,852\na,1,x\nb,2,y\n", /line 2, column 3 \(852\): "x"/],
    ["text among named variables", "a,b\n1,2\n3,x\n2,5\n", /line 3, column 2 \(b\): "x"/],
    [
      "text in the first row of named variables",
      "n,a,b\np,x,2\nq,3,4\nr,2,5\n",
      /line 2, column 2 \(a\): "x"/,
    ],
    ["text in a first row with no header", "1,x,3,2\n5,2,7,1\n2,8,1,4\n", /line 1, column 2: "x"/],
    ["text in the first cell, with no header", "x,9,3,7\n5,2,7,1\n2,8,1,4\n", /line 1, column 1: "x"/],
    ["text in a first row of two columns", "400,x\n402,1\n404,2\n406,2\n", /line 1, column 2: "x"/],
    ["text in a last row of two columns", "400,3\n402,1\n404,2.5\n406,x\n", /line 4, column 2: "x"/],
    [
      "text in an axis column",
      "nm,a,b\n400,1,2\nx,3,4\n404,5,6\n406,1,1\n",
      /line 3, column 1 \(nm\): "x" is not an axis/,
    ],
    ["a short first row", clean.replace(",0.1,0.3,0.2", ""), /line 2: 2 cells where the header has 5/],
    [
      "a short first row, with no header",
      "1,5,3\n5,2,7,1\n2,8,1,4\n3,1,4,1\n",
      /line 1: 3 cells where the other rows have 4/,
    ],
    [
      "a long first row",
      clean.replace("0.2", "0.2,9"),
      /line 2: 6 cells where the header has 5 \(extra value "9"\)/,
    ],
    ["a long row, of two", "id,850,852\na,1,2\nb,3,4,5\n", /line 3: 4 cells where the header has 3/],
    ["a short row, of two", "id,850,852\na,1,2\nb,3\n", /line 3: 2 cells where the header has 3/],
    [
      "a line between rows",
      clean.replace("s2", "new batch\ns2"),
      /line 3: "new batch" is not a row of 5 cells/,
    ],
    [
      "a repeated axis value",
      clean.replace("854", "850.0"),
      /line 1, column 5: the axis value 850 occurs twice.*column 3/,
    ],
    ["a repeated value in an axis column", "nm,a\n400,1\n402,2\n402,3\n", /line 4.*402 occurs twice.*line 3/],
    [
      "a garbled axis header",
      clean.replace("852", "85Z"),
      /line 1, column 4: "85Z" heads a column of the spectrum/,
    ],
    [
      "a missing axis header",
      clean.replace("852", ""),
      /line 1, column 4: "" heads a column of the spectrum/,
    ],
    [
      "the other decimal mark",
      clean.replaceAll(",", ";").replace("0.6", "0,6"),
      /line 3.*"0,6" is not a number.*--decimal/,
    ],
    ["an open quote", clean.replace("s2", '"s2'), /line 3, column 1: a quotation mark/],
    [
      "a line break in a name, before a fault",
      clean.replace("s1", '"s\r\n1"').replace("0.9", "x"),
      /line 5, column 4/,
    ],
    ["an empty file", "", /f.csv: the file is empty/],
    ["blank lines only", "\n \n", /no data/],
    ["a header only", "sample,fat,850,852,854\n", /no rows of data/],
    ["another binary format", Uint8Array.from({ length: 999 }, (_, i) => (i * 7) % 256), /not text/],
  ])("%s", async (_, text, message) => {
    await expect(read(text)).rejects.toMatchObject({
      code: "INVALID_DATA",
      message: expect.stringMatching(message),
    });
  });

  test("a file cut anywhere before the last cell of its last row", async () => {
    for (let end = clean.indexOf("s3") + 1; end <= clean.lastIndexOf(","); end++)
      await expect(read(clean.slice(0, end))).rejects.toThrow(/line 4: .* cut short/);
  });

  test("more columns than the limit", async () => {
    await expect(read("1,".repeat(1_000_001))).rejects.toThrow(/limit of 1000000 columns/);
  });
});

describe("an ambiguity names the option that settles it", () => {
  const noise = (i, j) => (((i + 3) ** 3 * (j + 7) ** 2) % 101) / 10;
  const square = delimited([
    ["t", "a", "b", "c"],
    ...Array.from({ length: 12 }, (_, i) => [10 + 5 * i, noise(i, 0), noise(i, 1), noise(i, 2)]),
  ]);

  test.each([
    [square, /--layout columns/, { layout: "columns" }, [3, 12]],
    [square, /--layout rows/, { layout: "rows" }, [12, 4]],
    ["id\t1\t2\na\t1,234\t2,500\n", /--decimal/, { decimal: "," }, [1, 2]],
    ["id;1\na;661\nb;1.454\nc;980\n", /--decimal/, { decimal: "," }, [3, 1]],
    ["22,5\n40,1\n8,4\n", /--decimal , for one/, { decimal: "," }, [3, 1]],
    ["22,5\n40,1\n8,4\n", /--separator , for two/, { separator: "," }, [3, 2]],
  ])("case %#", async (text, message, options, shape) => {
    await expect(read(text)).rejects.toThrow(message);
    const { spectra } = await read(text, options);
    expect([spectra.rows, spectra.columns]).toEqual(shape);
  });

  test("options override what would be detected", async () => {
    expect((await read("id\t1\t2\na\t1,234\t2,500\n", { decimal: "." })).x).toEqual([[1234, 2500]]);
    expect(await read("3,1,2\n5,7,4\n", { header: true })).toMatchObject({ axis: [1, 2, 3], x: [[7, 4, 5]] });
    expect((await read("850,852,854\n5,7,4\n", { header: false })).rows).toBe(2);
    expect((await read(`1,2,3,4,5\n${clean}`, { skip: 1 })).decisions.skippedLines).toEqual([1]);
    const japanese = Buffer.concat([Buffer.from("id,1,2\n"), Buffer.of(0x93, 0xf7), Buffer.from(",3,4\n")]);
    expect((await read(japanese, { encoding: "shift_jis" })).samples).toEqual(["肉"]);
  });

  test.each([{ layout: "tall" }, { decimal: ";" }, { separator: "ab" }, { skip: -1 }, { encoding: "x" }])(
    "%o is refused",
    async (options) => {
      await expect(read(Buffer.from(clean), options)).rejects.toMatchObject({ code: "INVALID_SETTING" });
    },
  );
});

test("the decisions say how the file was read", async () => {
  const text =
    "Trial\n;Name;Fett;904 nm;902 nm\n;;%;AU;AU\n0;\x80 caf\xe9;1,5;0,1;0,2\n1;b;2,5;0,3;0,4\n\nThe end\n";
  const table = await read(Buffer.from(text, "latin1"));
  expect(table).toMatchObject({
    samples: ["€ café", "b"],
    axisUnit: "nm",
    codes: ["ENCODING_GUESSED", "LINES_SKIPPED"],
  });
  expect(table.decisions).toEqual({
    format: "text",
    files: 1,
    encoding: "windows-1252",
    separator: ";",
    decimal: ",",
    layout: "rows",
    headerLine: 2,
    skippedLines: [1, 3, 7],
    sheet: null,
    variable: null,
    axisOrder: "descending",
    columns: [
      { first: 1, last: 1, name: "V1", role: "index" },
      { first: 2, last: 2, name: "Name", role: "sample" },
      { first: 3, last: 3, name: "Fett", role: "other" },
      { first: 4, last: 5, name: "904 nm … 902 nm", role: "spectrum" },
    ],
  });
});

test("a doubtful choice of columns is reported", async () => {
  expect((await read(clean.replace("850", "about 850"))).codes).toEqual(["COLUMNS_LEFT_OUT"]);
  const mixed = await read("water,V1,V2,V3,V4,V5,V6,V7,V8\n60,3,1,4,1,5,9,2,6\n");
  expect(mixed.warnings[0].message).toMatch(/include "water".*--x V1:V8/);
});

test("long format gives each sample its own ascending grid", async () => {
  const { curves, samples, spectra, columns } = await read(
    "id,time,value,sex\na,3,30,f\nb,1,5,m\na,1,10,f\n",
  );
  expect(curves.map(({ axis, values }) => [[...axis], [...values]])).toEqual([
    [
      [1, 3],
      [10, 30],
    ],
    [[1], [5]],
  ]);
  expect([samples, spectra, columns[1].text]).toEqual([["a", "b"], null, ["f", "m"]]);
});

test("numbers are parsed to the same bits as by Number()", async () => {
  const finite = fc.double({ noNaN: true, min: -1e300, max: 1e300 });
  const digits = fc
    .tuple(fc.bigInt(0n, 10n ** 26n), fc.integer({ min: -70, max: 50 }))
    .map(([m, e]) => `${m}e${e}`);
  const ordinary = fc
    .tuple(fc.bigInt(0n, 2n ** 53n), fc.integer({ min: 1, max: 21 }))
    .map(([m, p]) => (Number(m) / 3e14).toPrecision(p));
  const halfway = fc
    .bigInt(2n ** 52n, 2n ** 53n)
    .chain((m) => fc.constantFrom(`${2n * m + 1n}`, `${m}.5`, `${m}.5000000001`));
  const cells = fc.sample(fc.oneof(finite.map(String), digits, ordinary, halfway), {
    seed: 1,
    numRuns: 40_000,
  });
  const { spectra } = await readTable(`id,1\n${cells.map((cell) => `a,${cell}\n`).join("")}`, { name: "f" });
  expect(cells.filter((cell, i) => !Object.is(spectra.data[i], Number(cell)))).toEqual([]);
});

test("a long read reports progress and can be cancelled", async () => {
  const text = clean + "s4,8,0.1,0.2,0.3\n".repeat(200_000);
  const controller = new AbortController();
  const seen = [];
  const onProgress = ({ done, total }) => seen.push(done / total) === 2 && controller.abort();
  await expect(read(text, { signal: controller.signal, onProgress })).rejects.toMatchObject({
    code: "CANCELLED",
  });
  expect(seen).toEqual([2 ** 20 / text.length, 2 ** 21 / text.length]);
});
