import { DataError } from "@foldwise/core";
import { namedColumns, type Request } from "../request.js";
import { matchingNames, requireName } from "../select/names.js";
import { axisValue, axisValues } from "./axis-labels.js";
import type { Frame } from "./frame.js";
import type { Grid } from "./grid.js";
import { isNumericColumn, numbersIn } from "./line.js";
import { isCounter, isOrdered, isRegular, isUnlike, roughnessRatio } from "./sequences.js";
import { namesAxis, namesIndex, namesPosition, namesSample, namesValue } from "./words.js";

/** How much smoother one direction must be to settle which way the curves run. */
const CLEARLY = 3;

/** The column that would hold the axis if spectra were in columns: the first, or the next after row numbers. */
export function axisColumn(grid: Grid, frame: Frame, request: Request): number {
  const { labels, body, lead, header } = frame;
  if (request.axisColumn !== undefined) return requireName(grid.name, columnNames(frame), request.axisColumn);
  const isNumbered = header && isCounter(numbersIn(body, lead)) && lead + 2 < labels.length;
  if (isNumbered && namesAxis(labels[lead + 1])) return lead + 1;
  const next = numbersIn(body, lead + 1);
  return isNumbered &&
    namesIndex(labels[lead]) &&
    next.length >= 8 &&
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

/** Sample names or positions repeat, and the header names a sample, a position and perhaps a value. */
export function looksLong({ labels, body }: Frame): "surely" | "perhaps" | null {
  const sample = labels.findIndex(namesSample);
  const position = labels.findIndex((label, j) => namesPosition(label) && isNumericColumn(body, j));
  if (sample < 0 || position < 0 || labels.length < 3) return null;
  const repeats = (j: number) => new Set(body.map(({ cells }) => cells[j])).size < body.length;
  if (!repeats(sample) && !(repeats(position) && labels.some(namesValue))) return null;
  const named = labels.filter((label) => !namesIndex(label));
  return named.length === 3 || labels.filter(namesValue).length === 1 ? "surely" : "perhaps";
}

export function findLayout(grid: Grid, frame: Frame, request: Request): "rows" | "columns" | "long" {
  if (request.referencesOnly) return "rows";
  if (request.layout) return request.layout;
  if (request.valueColumn !== undefined) return "long";
  const { labels, body, header, subheaders } = frame;
  const key = axisColumn(grid, frame, request);
  const across = axisValues(labels).values.filter((value, j) => j > key && Number.isFinite(value));
  if (across.length < 2 && looksLong(frame) === "surely" && !request.variableNames) return "long";
  if (request.axisColumn !== undefined) return "columns";
  const wanted = [...namedColumns(request), ...(request.variableNames ?? [])];
  const names = columnNames(frame);
  if (wanted.some((name) => matchingNames(names, name).some((j) => j > key || !namesSample(names[j]))))
    return "rows";

  const keys = body.map((line) =>
    Number.isNaN(line.numbers[key]) ? axisValue(line.cells[key] ?? "") : line.numbers[key],
  );
  const down = keys.filter(Number.isFinite);
  const spectra = body
    .filter((_, i) => Number.isFinite(keys[i]))
    .map(({ numbers }) => numbers.slice(key + 1, labels.length));
  const width = labels.length - key - 1;
  if (width < 1 || down.length < 2 || down.length < keys.length / 2) return "rows";
  const isTitled = [labels[key], ...subheaders.map(({ cells }) => cells[key] ?? "")].some(namesAxis);
  const acrossIsAxis = across.length >= 2 && isOrdered(across) && !isCounter(across);
  if (isTitled && !acrossIsAxis) return "columns";
  if (!isOrdered(down)) return "rows";

  const ratio = roughnessRatio(spectra);
  const byShape = (): "rows" | "columns" => {
    if (ratio > CLEARLY) return "columns";
    if (ratio < 1 / CLEARLY) return "rows";
    throw new DataError(
      `${grid.name}: column ${key + 1} (${down[0]}, ${down[1]}, …) may be the axis or may number the samples. ` +
        "Give --layout columns if each column is a spectrum, or --layout rows if each row is.",
    );
  };
  if (isTitled) return isCounter(down) ? "rows" : isRegular(across) ? byShape() : "columns";
  if (acrossIsAxis) return "rows";
  if (width === 1)
    return namesSample(labels[key]) || (isCounter(down) && down.length < 8) ? "rows" : "columns";
  if (isCounter(down)) return !header && down.length >= 8 && ratio > CLEARLY ? byShape() : "rows";
  if (!isRegular(down)) return "rows";
  // Named rows of reference values above the axis: a whole table, transposed.
  if (header && Number.isNaN(keys[0]) && down.length >= 3) return "columns";
  if (namesSample(labels[key]))
    return down.length >= 8 && across.length === 0 && ratio > 10 * CLEARLY ? "columns" : "rows";
  if (down.length < 8)
    return (labels[key] === "" || ratio > CLEARLY) && across.length === 0 && isUnlike(down[0], spectra.flat())
      ? "columns"
      : "rows";
  if (!labels.slice(key + 1).every((label, j) => isNumericColumn(body, key + 1 + j) || label === ""))
    return "rows";
  if (across.length > 0) return labels[key] === "" ? byShape() : "rows";
  return labels[key] === "" && (width < 8 || ratio > 1 / CLEARLY) ? "columns" : byShape();
}
