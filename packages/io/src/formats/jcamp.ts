import { DataError } from "@foldwise/core";
import { parseNumber } from "../grid/cells.js";
import { unitIn } from "../grid/words.js";
import { checkLimit, LIMITS } from "../limits.js";
import { quote, stem } from "../messages.js";
import type { Request } from "../request.js";
import { decisionsFor, sampleColumn } from "../table/build.js";
import { gatherCurves, type RawCurve } from "../table/curves.js";
import { Decoding } from "../text/encoding.js";
import type { Table } from "../types.js";
import { chooseBlock } from "./choose.js";
import { type Block, splitBlocks } from "./jcamp-blocks.js";
import { decodePairs, decodeRuns } from "./jcamp-values.js";

function numberAt(file: string, { labels, line }: Block, label: string, fallback?: number): number {
  const text = labels.get(label) ?? "";
  if (text === "" && fallback !== undefined) return fallback;
  const value = parseNumber(text.replace(",", ".").replace(/\s+(?=e)/i, ""), ".");
  if (Number.isFinite(value)) return value;
  throw new DataError(
    `${file}, block on line ${line}: ##${label}= is ${text ? quote(text) : "missing"}; it must be a number.`,
  );
}

/** `room` is how many more points the file may hold. */
function decodeBlock(file: string, block: Block, room: number): RawCurve {
  const { form, lines } = block.table as NonNullable<Block["table"]>;
  const place = `${file}, block on line ${block.line}`;
  const number = (label: string, fallback?: number) => numberAt(file, block, label, fallback);
  const inPairs = form.includes("XY..XY") || form.includes("X,Y");
  if (!inPairs && !/^\(X\+\+\([YR]\.\.[YR]\)\)?$/.test(form))
    throw new DataError(`${place}: the form ${quote(form)} is not read; (X++(Y..Y)) and (XY..XY) are.`);
  const stated = block.labels.get("NPOINTS") ? number("NPOINTS") : null;
  checkLimit(place, LIMITS.jcampPoints - room + (stated ?? 0), LIMITS.jcampPoints, "points");

  // A comma is a decimal mark if the header uses it so, or if only that gives the stated number of points.
  const decode = (commas: boolean) => {
    const plain = commas
      ? lines.map(({ line, text }) => ({ line, text: text.replace(/(\d),(\d+)/g, "$1.$2") }))
      : lines;
    return inPairs ? decodePairs(file, plain) : decodeRuns(file, plain, stated ?? room);
  };
  const perPoint = inPairs ? 2 : 1;
  const commasInHeader = ["FIRSTX", "LASTX", "FIRSTY", "YFACTOR"].some((label) =>
    block.labels.get(label)?.includes(","),
  );
  let decoded = decode(commasInHeader);
  if (
    stated !== null &&
    decoded.values.length !== perPoint * stated &&
    lines.some(({ text }) => /\d,\d/.test(text))
  ) {
    const other = decode(!commasInHeader);
    if (other.values.length === perPoint * stated) decoded = other;
  }
  const { values, lineOf } = decoded;
  const points = values.length / perPoint;
  if (points === 0 || !Number.isInteger(points) || points !== (stated ?? points))
    throw new DataError(
      `${place}: the data hold ${points} points${stated === null ? "" : ` but ##NPOINTS= is ${stated}`}.`,
    );

  const series = (at: (k: number) => number) => new Float64Array(points).map((_, k) => at(k));
  const [xFactor, yFactor] = [number("XFACTOR", 1), number("YFACTOR", 1)];
  const [first, last] = inPairs ? [0, 0] : [number("FIRSTX"), number("LASTX")];
  const evenly = (k: number) =>
    k === 0 ? first : k === points - 1 ? last : first + ((last - first) * k) / (points - 1);
  return {
    axis: series(inPairs ? (k) => values[2 * k] * xFactor : evenly),
    values: series((k) => values[perPoint * (k + 1) - 1] * yFactor),
    place: (k) => `${file}, line ${lineOf(perPoint * k)}, point ${k + 1}`,
  };
}

export async function readJcamp(name: string, bytes: Uint8Array, request: Request): Promise<Table> {
  const decoding = new Decoding(name, bytes, request.encoding);
  let text = "";
  for await (const chunk of decoding.bytes([bytes])) text += decoding.text(chunk);
  const withData = splitBlocks(name, text).filter(({ table }) => table);
  const sampled = withData.filter(({ table }) => table?.label !== "PEAKTABLE");
  const all = sampled.length > 0 ? sampled : withData;
  if (all.length === 0) throw new DataError(`${name}: no block has ##XYDATA=, ##XYPOINTS= or ##PEAK TABLE=.`);
  const blocks = chooseBlock(name, all, request.block);
  const units = [...new Set(blocks.flatMap(({ labels }) => unitIn(labels.get("XUNITS") ?? "") ?? []))];
  if (units.length > 1)
    throw new DataError(`${name}: its axes are in ${units.join(" and ")}. Pick one spectrum with --block.`);
  let room: number = LIMITS.jcampPoints;
  const curves = blocks.map((block) => {
    const curve = decodeBlock(name, block, room);
    room -= curve.axis.length;
    return curve;
  });
  const samples = blocks.map(
    ({ labels }, b) => labels.get("TITLE") || (blocks.length === 1 ? stem(name) : `${stem(name)} ${b + 1}`),
  );
  const { axisOrder, ...gathered } = gatherCurves(name, curves);
  return {
    ...gathered,
    axisUnit: units[0] ?? null,
    samples,
    columns: sampleColumn(name, samples),
    warnings: [],
    decisions: decisionsFor({ format: "jcamp-dx", encoding: decoding.name, axisOrder }),
  };
}
