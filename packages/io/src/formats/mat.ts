import { DataError, type Warning } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { axisValues } from "../grid/axis-labels.js";
import { parseNumber } from "../grid/cells.js";
import { isOrdered, isRegular } from "../grid/sequences.js";
import { namesAxis, namesSample, unitIn } from "../grid/words.js";
import { allocate, checkLimit, LIMITS } from "../limits.js";
import { listOf } from "../messages.js";
import { namesIn, type Request } from "../request.js";
import { matchingNames, requireName } from "../select/names.js";
import { sortAxis } from "../table/axis-order.js";
import { decisionsFor, numberedName, sampleColumn } from "../table/build.js";
import type { Column, Table } from "../types.js";
import { chooseLargest } from "./choose.js";
import { collectArrays, type MatArrays, type NumberArray, transposed, vectorOf } from "./mat-arrays.js";
import { readMatVariables } from "./mat-elements.js";

/** Wider matrices beside the spectra are other spectra, not reference values. */
const MOST_REFERENCE_COLUMNS = 64;

interface Axis {
  readonly name: string;
  readonly values: number[];
  readonly unit: string | null;
}

function isAxisName(name: string): boolean {
  return namesAxis(name.replace(/[._]/g, " ")) || /axis|varlabel|wave|^(?:x|v|w|freq\w*)$/i.test(name);
}

/** The object's own scale, or a vector with an ordered entry for each column. */
function findAxis(file: string, x: NumberArray, arrays: MatArrays, given: string | undefined): Axis | null {
  const fromLabels = (name: string, lines: readonly string[] | null | undefined): Axis[] => {
    const parsed = lines?.length === x.columns ? axisValues(lines) : null;
    return parsed?.values.every(Number.isFinite) ? [{ name, ...parsed }] : [];
  };
  const fromVector = (array: NumberArray | null | undefined, title: string): Axis[] => {
    const values = vectorOf(array, x.columns);
    return array && values && array.name !== x.name
      ? [{ name: array.name, values, unit: unitIn(title) }]
      : [];
  };
  const others = [
    ...arrays.numbers.flatMap((array) => fromVector(array, array.name)),
    ...arrays.texts.flatMap(({ name, lines }) => fromLabels(name, lines)),
  ];
  if (given !== undefined)
    return others[
      requireName(
        file,
        others.map(({ name }) => name),
        given,
        "axis variable",
      )
    ];
  const [own] = [...fromVector(x.scales[1], x.scaleNames[1]), ...fromLabels(x.name, x.labels[1])];
  if (own) return own;
  const titled = others.filter(({ name, values }) => isAxisName(name) && isOrdered(values));
  const found =
    titled.length > 0
      ? titled
      : others.filter(({ values }) => x.rows !== x.columns && values.length >= 8 && isRegular(values));
  if (found.some(({ values }) => values.some((value, k) => value !== found[0].values[k])))
    throw new DataError(
      `${file}: the axis may be ${listOf(found.map(({ name }) => name))}. Pick one with --axis-column.`,
    );
  return found[0] ?? null;
}

/** Every variable with one entry or one row for each sample. */
function columnsOf(file: string, rows: number, { numbers, texts }: MatArrays): Column[] {
  const fromNumbers = numbers.flatMap((stored) => {
    const array = stored.rows === rows ? stored : transposed(stored);
    if (array.rows !== rows || array.columns > MOST_REFERENCE_COLUMNS) return [];
    return Array.from({ length: array.columns }, (_, j): Column => {
      const name = array.labels[1]?.[j] || numberedName(array.name, j, array.columns);
      return {
        name,
        numbers: new Float64Array(rows).map((_, i) => array.at(i, j)),
        text: null,
        place: (i) => `${file}, ${name}, entry ${i + 1}`,
      };
    });
  });
  const fromTexts = texts
    .filter(({ lines }) => lines.length === rows)
    .map(
      ({ name, lines }): Column => ({
        name,
        text: lines,
        numbers: Float64Array.from(lines, (line) => parseNumber(line, ".")),
        place: (i) => `${file}, ${name}, entry ${i + 1}`,
      }),
    );
  return [...fromTexts, ...fromNumbers];
}

function chooseArray(
  file: string,
  { numbers, texts }: MatArrays,
  request: Request,
): { chosen: NumberArray; warnings: Warning[] } {
  const names = numbers.map(({ name }) => name);
  if (request.variable !== undefined)
    return { chosen: numbers[requireName(file, names, request.variable, "numeric variable")], warnings: [] };
  const responses = namesIn(request.y).flatMap((name) => matchingNames(names, name).map((v) => numbers[v]));
  if (request.referencesOnly)
    return chooseLargest(file, responses.length > 0 ? responses.slice(0, 1) : numbers, "variable");
  const matrices = numbers.filter(
    (array) => array.rows > 1 && array.columns > 1 && !responses.includes(array),
  );
  const fitting = matrices.filter(({ rows, columns }) =>
    responses.every((y) => [rows, columns].includes(Math.max(y.rows, y.columns))),
  );
  const vectors = numbers.filter(
    (array) =>
      array.rows * array.columns > 1 && !(numbers.length + texts.length > 1 && isAxisName(array.name)),
  );
  const candidates = [fitting, matrices, vectors].find(({ length }) => length > 0);
  if (candidates) return chooseLargest(file, candidates, "variable");
  throw new DataError(
    `${file}: it holds no real, full matrix. Save tables and other objects as plain arrays.`,
  );
}

export async function readMat(name: string, bytes: Uint8Array, request: Request): Promise<Table> {
  const arrays = collectArrays(await readMatVariables(name, bytes));
  const { chosen, warnings } = chooseArray(name, arrays, request);
  const bare = {
    name,
    curves: null,
    axis: null,
    axisUnit: null,
    variableNames: null,
    warnings,
    place: () => name,
  };
  if (request.referencesOnly) {
    const rows = chosen.rows === 1 ? chosen.columns : chosen.rows;
    // Without a named variable, any that the caller names as a response may be needed.
    const offered =
      request.variable === undefined && request.y !== undefined ? arrays : { numbers: [chosen], texts: [] };
    const decisions = decisionsFor({ format: "mat", variable: chosen.name });
    return {
      ...bare,
      rows,
      spectra: zeros(rows, 0),
      samples: null,
      columns: columnsOf(name, rows, offered),
      decisions,
    };
  }

  // Spectra are in columns if only that fits the response or the axis.
  const axisOf = (array: NumberArray) => findAxis(name, array, arrays, request.axisColumn);
  const fitsOnlyDown = () => {
    const given = arrays.numbers.find((array) => array.name === request.axisColumn);
    if (given) return !vectorOf(given, chosen.columns);
    if (chosen.scales.length > 0) return false;
    const isTitled = (array: NumberArray) => isAxisName(axisOf(array)?.name ?? "");
    const y = arrays.numbers.find(
      (array) => matchingNames([array.name], namesIn(request.y)[0] ?? "").length > 0,
    );
    if (vectorOf(y, chosen.rows)) return false;
    return vectorOf(y, chosen.columns) !== null || (!isTitled(chosen) && isTitled(transposed(chosen)));
  };
  const inColumns = request.layout ? request.layout === "columns" : chosen.columns === 1 || fitsOnlyDown();
  const x = inColumns ? transposed(chosen) : chosen;
  checkLimit(name, x.columns, LIMITS.columns, "columns");
  const axis = axisOf(x);
  const sorted =
    axis && sortAxis(Float64Array.from(axis.values), (k) => `${name}, ${axis.name}, entry ${k + 1}`);
  const source = (k: number) => sorted?.order[k] ?? k;
  const spectra = allocate(name, x.rows, x.columns);
  for (let k = 0; k < x.columns; k++) {
    for (let i = 0, j = source(k); i < x.rows; i++) spectra.data[i * x.columns + k] = x.at(i, j);
  }
  const isOther = (entry: { name: string }) => entry.name !== x.name && entry.name !== axis?.name;
  const columns = columnsOf(name, x.rows, {
    numbers: arrays.numbers.filter(isOther),
    texts: arrays.texts.filter(isOther),
  });
  const own = x.labels[0]?.length === x.rows ? x.labels[0] : null;
  const titled = columns.find(
    (column) => column.text && (namesSample(column.name) || /^obj|sample/i.test(column.name)),
  );
  return {
    ...bare,
    rows: x.rows,
    spectra,
    axis: sorted?.axis ?? null,
    axisUnit: axis?.unit ?? null,
    variableNames: !axis && x.labels[1]?.length === x.columns ? x.labels[1] : null,
    samples: own ?? titled?.text ?? null,
    columns: [...sampleColumn(name, own), ...columns],
    decisions: decisionsFor({
      format: "mat",
      layout: inColumns ? "columns" : "rows",
      variable: x.name,
      axisOrder: sorted?.axisOrder ?? null,
    }),
    place: (i, k) =>
      `${name}, ${x.name}(${inColumns ? `${source(k) + 1}, ${i + 1}` : `${i + 1}, ${source(k) + 1}`})`,
  };
}
