import type { Part, Warning } from "@foldwise/core";
import { type Decisions, type Table, tableToSpectra } from "@foldwise/io";
import { readDataSet, readSpectra, readTableFile } from "@foldwise/io/node";
import { rowOf } from "@foldwise/linalg";
import type { DataFlags } from "../options/groups.js";
import { printResult } from "../output/print.js";
import { showProgress } from "../output/progress.js";
import { counted, table } from "../output/table.js";

interface Inspection extends Decisions {
  readonly samples: number;
  readonly variables: number;
  readonly axis: readonly number[] | null;
  readonly axisUnit: string | null;
  readonly variableNames: readonly string[] | null;
  /** For named predictors. */
  readonly parts: readonly Part[] | null;
  readonly firstSample: string | null;
  readonly firstRow: Float64Array;
  /** Empty cells in the spectra. */
  readonly gaps: number;
  /** Where the curves share no axis: each one's points. `variables`, `axis` and `firstRow` then describe the first. */
  readonly curveLengths: readonly number[] | null;
  readonly responses: readonly string[] | null;
  readonly warnings: readonly Warning[];
}

export async function runInspect(
  files: string[],
  flags: DataFlags & { readonly json?: boolean },
): Promise<void> {
  const inspection = await inspect(files, { ...flags, allowGaps: true, onProgress: showProgress });
  printResult(flags.json, inspection, () => describe(inspection));
}

const countGaps = (values: Float64Array): number =>
  values.reduce((count, value) => count + Number(Number.isNaN(value)), 0);

async function inspect(files: string[], options: DataFlags): Promise<Inspection> {
  const hasResponses = [options.y, options.yCurve, options.yFile, options.ySheet, options.yVariable].some(
    (given) => given !== undefined,
  );
  const whole = hasResponses || options.xCurve ? undefined : await readTableFile(files, options);
  if (whole?.curves) return inspectCurves(whole, whole.curves);
  const read = whole
    ? tableToSpectra(whole, options)
    : await (hasResponses ? readDataSet : readSpectra)(files, options);
  const { x, axis, variableNames, parts, samples } = "data" in read ? read.data : read.spectra;
  return {
    samples: x.rows,
    variables: x.columns,
    axis: axis ? Array.from(axis) : null,
    axisUnit: read.axisUnit,
    variableNames: variableNames ?? null,
    parts: parts ?? null,
    firstSample: samples?.[0] ?? null,
    firstRow: rowOf(x, 0),
    gaps: countGaps(x.data),
    curveLengths: null,
    responses: "data" in read ? (read.data.responses ?? null) : null,
    ...read.decisions,
    warnings: read.warnings,
  };
}

function inspectCurves(
  { axisUnit, samples, decisions, warnings }: Table,
  curves: NonNullable<Table["curves"]>,
): Inspection {
  const [{ axis, values }] = curves;
  return {
    samples: curves.length,
    variables: axis.length,
    axis: Array.from(axis),
    axisUnit,
    variableNames: null,
    parts: null,
    firstSample: samples?.[0] ?? null,
    firstRow: values,
    gaps: curves.reduce((count, curve) => count + countGaps(curve.values), 0),
    curveLengths: curves.map((curve) => curve.axis.length),
    responses: null,
    ...decisions,
    warnings,
  };
}

const SEPARATORS: Record<string, string> = { ",": "comma", ";": "semicolon", "\t": "tab", " ": "spaces" };
const LAYOUTS = {
  rows: "one spectrum a row",
  columns: "one spectrum a column",
  long: "one observation a row",
};

function some(values: ArrayLike<string | number>, most = 5): string {
  return (
    Array.from({ length: Math.min(most, values.length) }, (_, i) => values[i]).join(", ") +
    (values.length > most ? ", …" : "")
  );
}

function describePart(part: Part): string {
  if (part.kind === "scalar") return part.name;
  if (part.kind === "factor") return `${part.name} (${counted(part.size, "level")})`;
  return `${part.name} (${counted(part.size, "point")}, ${part.axis[0]} to ${part.axis.at(-1)})`;
}

function describe(found: Inspection): string[] {
  const { axis, curveLengths, separator } = found;
  const lengths = curveLengths?.toSorted((a, b) => a - b);
  const reordered =
    found.axisOrder && found.axisOrder !== "ascending"
      ? ` (${found.axisOrder} in the file; put in order)`
      : "";
  const facts: [string, string | number | null | undefined][] = [
    ["Format", found.format + (found.files > 1 ? `, ${found.files} files` : "")],
    ["Encoding", found.encoding],
    ["Separator", separator && (SEPARATORS[separator] ?? separator)],
    ["Decimal mark", found.decimal && (found.decimal === "," ? "comma" : "point")],
    ["Sheet", found.sheet],
    ["Variable", found.variable],
    ["Layout", found.layout && LAYOUTS[found.layout]],
    ["Header line", found.headerLine],
    ["Skipped lines", some(found.skippedLines, 20)],
    ["Samples", found.samples],
    [
      "Variables",
      lengths
        ? `${lengths[0]} to ${lengths[lengths.length - 1]} a curve, on different axes`
        : found.variables,
    ],
    [
      lengths ? "First axis" : "Axis",
      axis
        ? `${axis[0]} to ${axis[axis.length - 1]}${found.axisUnit ? ` ${found.axisUnit}` : ""}${reordered}`
        : found.parts
          ? null
          : "none",
    ],
    ["Variable names", found.parts ? null : found.variableNames && some(found.variableNames)],
    ["Predictors", found.parts && some(found.parts.map(describePart), 20)],
    ["Responses", found.responses && some(found.responses, 20)],
    ["Gaps", found.gaps > 0 ? counted(found.gaps, "empty cell") : null],
    ["First spectrum", (found.firstSample === null ? "" : `${found.firstSample}: `) + some(found.firstRow)],
  ];
  const columns = found.columns.map(({ first, last, name, role }) => [
    first === last ? `${first}` : `${first}–${last}`,
    role,
    name,
  ]);
  return [
    ...table(
      facts.flatMap(([label, value]) =>
        value === null || value === undefined || value === "" ? [] : [[label, String(value)]],
      ),
      [0, 1],
    ),
    ...(columns.length > 0 ? ["", ...table([["Column", "Role", "Name"], ...columns], [1, 2])] : []),
  ];
}
