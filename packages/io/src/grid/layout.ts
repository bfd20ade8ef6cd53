import { DataError } from "@foldwise/core";
import { namedColumns, type Request } from "../request.js";
import { matchingNames, requireName } from "../select/names.js";
import { axisValue, axisValues } from "./axis-labels.js";
import type { Frame } from "./frame.js";
import type { Grid } from "./grid.js";
import { isNumericColumn, numbersIn } from "./line.js";
import { isCounter, isOrdered, isRegular, isUnlike, roughnessRatio } from "./sequences.js";
import { namesAxis, namesIndex, namesMolten, namesPosition, namesSample, namesValue } from "./words.js";

/** How much smoother one direction must be to settle which way the curves run. */
const CLEARLY = 3;
/** Fewer values than this may be in order by chance. */
const LONG_RUN = 8;

/** The column that would hold the axis if spectra were in columns: the first, or the next after row numbers. */
export function axisColumn(grid: Grid, frame: Frame, request: Request): number {
  const { labels, body, lead, header } = frame;
  if (request.axisColumn !== undefined) return requireName(grid.name, columnNames(frame), request.axisColumn);
  const isNumbered = header && isCounter(numbersIn(body, lead)) && lead + 2 < labels.length;
  if (isNumbered && namesAxis(labels[lead + 1])) return lead + 1;
  const next = numbersIn(body, lead + 1);
  return isNumbered &&
    namesIndex(labels[lead]) &&
    next.length >= LONG_RUN &&
    isRegular(next) &&
    !isCounter(next) &&
    Number.isNaN(axisValue(labels[lead + 1]))
    ? lead + 1
    : lead;
}

/** Columns without a label are called V1, V2, … by their position. */
export function columnNames({ labels }: Frame): string[] {
  return labels.map((label, j) => label || `V${j + 1}`);
}

/** A map in long format: coordinates that stay put while the axis runs, then the axis, then the value. */
function isMap(labels: readonly string[], body: Frame["body"]): boolean {
  const position = labels.length - 2;
  if (position < 1 || body.length < 2 || !namesAxis(labels[position]) || !namesValue(labels[position + 1]))
    return false;
  return body[0].cells.slice(0, position).every((cell, j) => cell === body[1].cells[j]);
}

/** Sample names or positions repeat, and the header names a sample, a position and perhaps a value. */
export function looksLong({ labels, body }: Frame): "surely" | "perhaps" | null {
  if (
    namesMolten(labels) &&
    body.every(({ cells }) => Number.isFinite(axisValue(cells[labels.length - 2] ?? "")))
  )
    return "surely";
  const sample = labels.findIndex(namesSample);
  const position = labels.findIndex((label, j) => namesPosition(label) && isNumericColumn(body, j));
  if (sample < 0) return isMap(labels, body) ? "surely" : null;
  if (position < 0 || labels.length < 3) return null;
  const repeats = (j: number) => new Set(body.map(({ cells }) => cells[j])).size < body.length;
  if (!repeats(sample) && !(repeats(position) && labels.some(namesValue))) return null;
  const named = labels.filter((label) => !namesIndex(label));
  return named.length === 3 || labels.filter(namesValue).length === 1 ? "surely" : "perhaps";
}

export function findLayout(grid: Grid, frame: Frame, request: Request): "rows" | "columns" | "long" {
  if (request.referencesOnly) return "rows";
  if (request.layout) return request.layout;
  if (request.valueColumn !== undefined) return "long";
  const { labels } = frame;
  const key = axisColumn(grid, frame, request);
  const across = axisValues(labels).values.filter((value, j) => j >= key && Number.isFinite(value));
  if (across.length < 2 && looksLong(frame) === "surely" && !request.variableNames) return "long";
  if (request.axisColumn !== undefined) return "columns";
  const wanted = [...namedColumns(request), ...(request.variableNames ?? [])];
  const names = columnNames(frame);
  if (wanted.some((name) => matchingNames(names, name).some((j) => j > key || !namesSample(names[j]))))
    return "rows";

  return byContent(grid, frame, key, across);
}

/** `across` holds the numbers in the header from column `key` on. */
function byContent(
  grid: Grid,
  { labels, body, header, subheaders }: Frame,
  key: number,
  across: readonly number[],
): "rows" | "columns" {
  const keys = body.map(({ numbers, cells }) =>
    Number.isNaN(numbers[key]) ? axisValue(cells[key] ?? "") : numbers[key],
  );
  const down = keys.filter(Number.isFinite);
  const width = labels.length - key - 1;
  if (width < 1 || down.length < 2 || down.length < keys.length / 2) return "rows";

  // A label such as "Wavelength" may be about its column or, in the corner, about the header.
  const corner = labels[key];
  const isTitled = [corner, ...subheaders.map(({ cells }) => cells[key] ?? "")].some(namesAxis);
  const acrossIsAxis = across.length >= 2 && isOrdered(across) && !isCounter(across);
  if (isTitled && !acrossIsAxis) return "columns";
  if (!isOrdered(down)) return "rows";

  const values = body
    .filter((_, i) => Number.isFinite(keys[i]))
    .map(({ numbers }) => numbers.slice(key + 1, labels.length));
  const ratio = roughnessRatio(values);
  const bySmoothness = (): "rows" | "columns" => {
    if (ratio > CLEARLY) return "columns";
    if (ratio < 1 / CLEARLY) return "rows";
    throw new DataError(
      `${grid.name}: column ${key + 1} (${down[0]}, ${down[1]}, …) may be the axis or may number the samples. ` +
        "Give --layout columns if each column is a spectrum, or --layout rows if each row is.",
    );
  };
  if (isTitled) return isCounter(down) ? "rows" : isRegular(across) ? bySmoothness() : "columns";
  if (acrossIsAxis) return "rows";

  // From here on no label speaks of an axis, and the first column is in order.
  const isLong = down.length >= LONG_RUN;
  const inColumns = (condition: boolean) => (condition ? "columns" : "rows");
  if (width === 1) return inColumns(!namesSample(corner) && (isLong || !isCounter(down)));
  if (isCounter(down)) return inColumns(!header && isLong && ratio > 10 * CLEARLY);
  if (!isRegular(down)) return "rows";
  // Named rows of reference values above the axis: a whole table, transposed.
  if (header && Number.isNaN(keys[0]) && down.length >= 3) return "columns";
  if (namesSample(corner)) return inColumns(isLong && ratio > (across.length === 0 ? 1 : 10) * 10 * CLEARLY);
  if (!isLong)
    return inColumns(
      (corner === "" || ratio > CLEARLY) && across.length === 0 && isUnlike(down[0], values.flat()),
    );
  if (labels.some((label, j) => j > key && label !== "" && !isNumericColumn(body, j))) return "rows";
  if (across.length > 0) return corner === "" ? bySmoothness() : "rows";
  return corner === "" && (width < LONG_RUN || ratio > 1 / CLEARLY) ? "columns" : bySmoothness();
}
