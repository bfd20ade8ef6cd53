import { DataError } from "@foldwise/core";
import { parse } from "spc-parser";
import { stem } from "../messages.js";
import type { Request } from "../request.js";
import { decisionsFor, sampleColumn } from "../table/build.js";
import { gatherCurves } from "../table/curves.js";
import type { Table } from "../types.js";
import { chooseBlock } from "./choose.js";

const FLAGS = { shortValues: 0x01, multiple: 0x04, axisEach: 0x40, explicitAxis: 0x80 };
const OLD_VERSION = 0x4d;
const BIG_ENDIAN_VERSION = 0x4c;
const SUBHEADER = 32;
const UNITS: Readonly<Record<number, string>> = {
  1: "cm-1",
  2: "µm",
  3: "nm",
  6: "Hz",
  9: "m/z",
  10: "ppm",
  13: "cm-1",
  14: "eV",
};

/**
 * Checks every size in the headers against the file, since the parser allocates whatever they claim, and mends
 * the fields that it would misread. Returns what the parser does not tell.
 */
function prepare(name: string, bytes: Uint8Array): { unit: string | null; descending: boolean } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const need = (end: number, what: string) => {
    if (!(end <= bytes.length))
      throw new DataError(
        `${name}: the SPC file is cut short or damaged: ${what} would end at byte ${end} of ${bytes.length}.`,
      );
  };
  const [flags, version] = bytes;
  if (version === BIG_ENDIAN_VERSION)
    throw new DataError(`${name}: big-endian SPC files are not read; export it as text.`);
  const valueBytes = flags & FLAGS.shortValues ? 2 : 4;
  if (version === OLD_VERSION) {
    need(256, "the header");
    const points = view.getFloat32(4, true);
    if (!(Number.isInteger(points) && points > 0))
      throw new DataError(`${name}: the SPC header claims ${points} points.`);
    const each = SUBHEADER + valueBytes * points;
    need(224 + each * Math.ceil((bytes.length - 224) / each), "the last spectrum");
    return {
      unit: UNITS[bytes[16]] ?? null,
      descending: view.getFloat32(8, true) > view.getFloat32(12, true),
    };
  }
  need(512 + SUBHEADER, "the header");
  const axisEach = (flags & FLAGS.axisEach) !== 0;
  const sharedAxis = !axisEach && (flags & FLAGS.explicitAxis) !== 0;
  const count = flags & FLAGS.multiple ? view.getUint32(24, true) : 1;
  if (count === 0) throw new DataError(`${name}: the SPC header claims no spectra.`);
  let offset = 512 + (sharedAxis ? 4 * view.getUint32(4, true) : 0);
  for (let s = 1; s <= count; s++) {
    need(offset + SUBHEADER, `the header of spectrum ${s}`);
    // A single spectrum is scaled by the main header's exponent, whatever its own header holds.
    if (!(flags & FLAGS.multiple)) bytes[offset + 1] = bytes[3];
    const points = view.getUint32(axisEach ? offset + 16 : 4, true);
    if (points === 0) throw new DataError(`${name}: spectrum ${s} of the SPC file has no points.`);
    offset += SUBHEADER + points * (valueBytes + (axisEach ? 4 : 0));
    need(offset, `spectrum ${s}`);
  }
  view.setUint32(24, count, true);
  // The log's offset: the log is not needed, and a damaged one should not stop the reading.
  view.setUint32(248, 0, true);
  const axisAt = axisEach ? 512 + SUBHEADER : 512;
  const descending =
    axisEach || sharedAxis
      ? view.getFloat32(axisAt, true) > view.getFloat32(Math.min(axisAt + 4, bytes.length - 4), true)
      : view.getFloat64(8, true) > view.getFloat64(16, true);
  return { unit: UNITS[bytes[28]] ?? null, descending };
}

/** `bytes` are changed. */
export function readSpc(name: string, bytes: Uint8Array, request: Request): Table {
  const { unit, descending } = prepare(name, bytes);
  let spectra: ReturnType<typeof parse>["spectra"];
  try {
    spectra = parse(bytes).spectra;
  } catch (cause) {
    throw new DataError(`${name}: the SPC file is damaged (${(cause as Error).message}).`, { cause });
  }
  if (spectra.length === 0) throw new DataError(`${name}: the SPC file holds no spectra.`);
  const all = spectra.map(({ variables: { x, y } }, s) => ({
    title: spectra.length === 1 ? stem(name) : `${stem(name)} ${s + 1}`,
    axis: x.data as Float64Array,
    values: y.data as Float64Array,
    place: (k: number) => `${name}, spectrum ${s + 1}, point ${descending ? x.data.length - k : k + 1}`,
  }));
  const curves = chooseBlock(name, all, request.block);
  const samples = curves.map(({ title }) => title);
  // The parser has already reversed a falling axis.
  const { axisOrder, ...gathered } = gatherCurves(name, curves);
  return {
    ...gathered,
    axisUnit: unit,
    samples,
    columns: sampleColumn(name, samples),
    warnings: [],
    decisions: decisionsFor({
      format: "spc",
      axisOrder: descending && axisOrder === "ascending" ? "descending" : axisOrder,
    }),
  };
}
