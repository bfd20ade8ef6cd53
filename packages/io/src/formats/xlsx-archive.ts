import { DataError } from "@foldwise/core";
import { unzipSync, zipSync } from "fflate";
import { checkLimit, LIMITS } from "../limits.js";
import { quote } from "../messages.js";
import { damagedPart } from "./zip-checksums.js";

/** Rows × columns up to the farthest cell. */
function extent(xml: string): number {
  let rows = 0;
  let columns = 0;
  for (const [, letters, digits] of xml.matchAll(/\sr=["']([A-Za-z]*)(\d+)["']/g)) {
    let column = 0;
    for (const letter of letters.toUpperCase()) column = 26 * column + letter.charCodeAt(0) - 64;
    columns = Math.max(columns, column);
    rows = Math.max(rows, Number(digits));
  }
  return rows * Math.max(columns, 1);
}

/**
 * The workbook, safe to hand to the parser, which would unpack any amount, fill in every cell up to the farthest
 * one, and read #DIV/0! as an empty cell. It comes back uncompressed, so nothing is unpacked twice.
 */
export function prepareWorkbook(file: string, bytes: Uint8Array): ArrayBuffer {
  let unpacked = 0;
  const parts = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (!/\.(?:xml|rels)$/.test(name)) return false;
      unpacked += originalSize;
      checkLimit(file, unpacked, LIMITS.wholeFileBytes, "bytes or more when unpacked");
      return true;
    },
  });
  if (!Object.keys(parts).some((name) => name.endsWith("workbook.xml")))
    throw new DataError(
      `${file}: this zip archive is not an .xlsx workbook. Unpack it, or save it as .xlsx.`,
    );
  const damaged = damagedPart(bytes, parts);
  if (damaged)
    throw new DataError(`${file}: the workbook is damaged: the checksum of ${quote(damaged)} is wrong.`);
  let cells = 0;
  for (const [name, part] of Object.entries(parts)) {
    const text = new TextDecoder().decode(part);
    if (!text.includes("sheetData")) continue;
    // Cells and rows that hold nothing but a style may reach to the sheet's far corner.
    const xml = text
      .replace(/<(?:\w+:)?c r="[^<>]*\/>/g, "")
      .replace(/<(?:\w+:)?row r="[^<>]*(?:\/>|>\s*<\/(?:\w+:)?row>)/g, "")
      .replace(/(<(?:\w+:)?c\s[^<>]*?)\bt="e"/g, '$1t="str"');
    cells += extent(xml);
    checkLimit(file, cells, LIMITS.sheetCells, "cells up to the last one filled");
    parts[name] = new TextEncoder().encode(xml);
  }
  return zipSync(parts, { level: 0 }).slice().buffer;
}
