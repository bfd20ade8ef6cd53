import { DataError, type TaskOptions } from "@foldwise/core";
import { numberParser } from "../grid/cells.js";
import { type Cells, cellsOf, type Grid, SAMPLE_ROWS } from "../grid/grid.js";
import { chunksOf, readStart, type Source } from "../source.js";
import type { ReadOptions } from "../types.js";
import { findDecimal, findSeparator } from "./dialect.js";
import { Decoding } from "./encoding.js";
import { Scanner } from "./scanner.js";

const SAMPLE_BYTES = 1 << 15;
/** Rows sampled after SAMPLE_BYTES, so that very wide tables show a few too. */
const EXTRA_ROWS = 16;
const HEAD_BYTES = 16e6;

/** The first chunks, enough to hold the sampled rows; a closing null if they are the whole file. */
async function readHead(source: Source, decoding: Decoding, skip: number): Promise<(Uint8Array | null)[]> {
  const head: Uint8Array[] = [];
  let size = 0;
  let lineEnds = 0;
  const enoughLines = 2 * (skip + SAMPLE_ROWS);
  for await (const chunk of decoding.bytes(chunksOf(source, {}))) {
    head.push(chunk.slice());
    size += chunk.length;
    if (source.size <= 1 << 20) continue;
    for (let i = 0; i < chunk.length && lineEnds < enoughLines; i++)
      if (chunk[i] === 10 || chunk[i] === 13) lineEnds++;
    if (lineEnds >= enoughLines || (size > HEAD_BYTES && lineEnds > 2 * (skip + 2)) || size > 8 * HEAD_BYTES)
      return head;
  }
  return [...head, null];
}

function checkIsText(file: string, start: Uint8Array): void {
  const sample = start.subarray(0, 2048);
  const controls = sample.filter((byte) => byte < 9 || (byte > 13 && byte < 26));
  const zeros = controls.filter((byte) => byte === 0).length;
  if (controls.length - zeros > 0.02 * sample.length || zeros > 0.5 * sample.length) {
    throw new DataError(
      `${file}: this is not text, .xlsx, JCAMP-DX, Galactic SPC, MATLAB or .npy. Export it as one of those.`,
    );
  }
}

function sampleRows(scanner: Scanner, head: readonly (Uint8Array | null)[], skip: number): Cells[] {
  const lines: Cells[] = [];
  let extra = 0;
  let skippedBytes = 0;
  for (const chunk of head) {
    for (const row of scanner.rows(chunk)) {
      if (row.line <= skip) skippedBytes = scanner.consumed;
      const cells = cellsOf(row);
      if (row.line <= skip || cells.every((cell) => cell === "")) continue;
      lines.push({ line: row.line, cells });
      if (scanner.consumed - skippedBytes > SAMPLE_BYTES) extra++;
      if (lines.length === SAMPLE_ROWS || extra === EXTRA_ROWS) return lines;
    }
  }
  return lines;
}

export async function openTextGrid(source: Source, options: ReadOptions): Promise<Grid> {
  const { name } = source;
  const { skip = 0 } = options;
  const decoding = new Decoding(name, await readStart(source, 512), options.encoding);
  const head = await readHead(source, decoding, skip);
  const start = head[0] ?? new Uint8Array(0);
  checkIsText(name, start);
  const { separator, lines } = findSeparator(
    name,
    start,
    (mark) => sampleRows(new Scanner(name, decoding, mark, "."), head, skip),
    options,
  );
  const decimal = options.decimal ?? findDecimal(name, lines, separator);
  return {
    name,
    rowWord: "line",
    sample: lines,
    sampleIsWhole: source.size <= SAMPLE_BYTES && lines.length < SAMPLE_ROWS,
    toNumber: numberParser(decimal, options.decimal !== undefined),
    async *batches(task: TaskOptions) {
      const scanner = new Scanner(name, decoding, separator, decimal);
      for await (const chunk of decoding.bytes(chunksOf(source, task))) yield scanner.rows(chunk);
      yield scanner.rows(null);
    },
    outcome: () => ({
      decisions: { format: "text", encoding: decoding.name, separator, decimal },
      warnings: decoding.guessed
        ? [
            {
              code: "ENCODING_GUESSED",
              message: `${name} is not UTF-8 and was read as Windows-1252. If names look wrong, give --encoding.`,
            },
          ]
        : [],
    }),
  };
}
