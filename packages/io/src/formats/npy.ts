import { DataError, type Matrix, type TaskOptions } from "@foldwise/core";
import { rowRange, zeros } from "@foldwise/linalg";
import { allocate, blockRows, checkLimit, LIMITS } from "../limits.js";
import { quote } from "../messages.js";
import type { Request } from "../request.js";
import { latin1, readStart, reportReading, type Source } from "../source.js";
import {
  decisionsFor,
  numberColumn,
  numberedName,
  type TableHead,
  type TableStream,
} from "../table/build.js";
import type { Table } from "../types.js";
import { NUMBER_TYPES, type NumberType } from "./number-types.js";

interface Stored {
  readonly rows: number;
  readonly columns: number;
  /** Whether a sample's values lie together in the file. */
  readonly rowMajor: boolean;
  readonly type: NumberType;
  readonly littleEndian: boolean;
  readonly offset: number;
}

const LONGEST_HEADER = 65_536;

async function readHeader(source: Source, request: Request): Promise<Stored> {
  const refuse = (problem: string) => new DataError(`${source.name}: ${problem}.`);
  const start = await readStart(source, LONGEST_HEADER);
  if (start.length < 12) throw refuse("the .npy header is cut short");
  const view = new DataView(start.buffer);
  const offset = start[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = latin1(start.subarray(0, offset));
  const descr = /['"]descr['"]:\s*(?:['"]([^'"]*)['"]|\[)/.exec(header);
  const order = /['"]fortran_order['"]:\s*(True|False)/.exec(header);
  const shapeText = /['"]shape['"]:\s*\(([\d\sL,]*)\)/.exec(header);
  if (!descr || !order || !shapeText || offset > start.length)
    throw refuse("the .npy header is damaged or cut short");
  const type = /^[<>|=][a-z]\d$/.test(descr[1] ?? "") ? NUMBER_TYPES[descr[1].slice(1)] : undefined;
  if (!type)
    throw refuse(
      `the array's type is ${quote(descr[1] ?? "structured")}; save real numbers, as with astype(float)`,
    );
  const shape = (shapeText[1].match(/\d+/g) ?? []).map(Number);
  const sizes = shape.length > 2 ? shape.filter((size) => size !== 1) : shape;
  if (sizes.length < 1 || sizes.length > 2 || sizes.includes(0))
    throw refuse(`the array's shape is (${shape.join(", ")}); it must be samples × variables, and not empty`);
  const needed = offset + type.bytes * sizes[0] * (sizes[1] ?? 1);
  if (needed !== source.size)
    throw refuse(
      `an array of shape (${shape.join(", ")}) takes ${needed} bytes, but the file has ${source.size}`,
    );
  // A vector is one spectrum, or one reference value for each sample.
  let [rows, columns] =
    sizes.length === 2
      ? sizes
      : request.referencesOnly || request.layout === "rows"
        ? [sizes[0], 1]
        : [1, sizes[0]];
  const transposed = sizes.length === 2 && request.layout === "columns";
  if (transposed) [rows, columns] = [columns, rows];
  checkLimit(source.name, columns, LIMITS.columns, "columns");
  const rowMajor = (order[1] === "False") !== transposed || rows === 1 || columns === 1;
  return { rows, columns, rowMajor, type, littleEndian: descr[1][0] !== ">", offset };
}

/** Returns a function that fills a block with the rows from `first` on. */
function blockReader(source: Source, stored: Stored): (block: Matrix, first: number) => Promise<void> {
  const { rows, columns, type, littleEndian, offset } = stored;
  let scratch = new Uint8Array(0);
  const convert = async (from: number, count: number, target: Float64Array, stride: number) => {
    if (scratch.length < count * type.bytes) scratch = new Uint8Array(count * type.bytes);
    await source.read(scratch.subarray(0, count * type.bytes), offset + from * type.bytes);
    if (type === NUMBER_TYPES.f4 && littleEndian && stride === 1)
      return target.set(new Float32Array(scratch.buffer, 0, count));
    const view = new DataView(scratch.buffer);
    for (let i = 0; i < count; i++) target[i * stride] = type.read(view, i * type.bytes, littleEndian);
  };
  return async ({ rows: count, data }, first) => {
    if (!stored.rowMajor) {
      for (let k = 0; k < columns; k++) await convert(k * rows + first, count, data.subarray(k), columns);
    } else if (type === NUMBER_TYPES.f8 && littleEndian) {
      await source.read(
        new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
        offset + 8 * first * columns,
      );
    } else await convert(first * columns, data.length, data, 1);
  };
}

function headOf({ name }: Source, { rows }: Stored, request: Request): TableHead {
  const layout = request.layout === "columns" ? "columns" : "rows";
  return {
    name,
    rows,
    axis: null,
    axisUnit: null,
    variableNames: null,
    samples: null,
    columns: [],
    warnings: [],
    decisions: decisionsFor({ format: "npy", layout }),
    place: (row, k) =>
      layout === "rows"
        ? `${name}, row ${row + 1}, column ${k + 1}`
        : `${name}, row ${k + 1}, column ${row + 1}`,
  };
}

/** Fills the block that `blockAt` gives for each range of rows. */
async function* readBlocks(
  source: Source,
  stored: Stored,
  task: TaskOptions,
  blockAt: (first: number, end: number) => Matrix,
): AsyncGenerator<Matrix> {
  const read = blockReader(source, stored);
  const step = blockRows(stored.rows, stored.columns);
  for (let first = 0; first < stored.rows; first += step) {
    const end = Math.min(first + step, stored.rows);
    const block = blockAt(first, end);
    await read(block, first);
    yield block;
    await reportReading(task, end, stored.rows);
  }
}

export async function readNpy(source: Source, request: Request): Promise<Table> {
  const stored = await readHeader(source, request);
  const spectra = allocate(source.name, stored.rows, stored.columns);
  for await (const _ of readBlocks(source, stored, request, (first, end) => rowRange(spectra, first, end)));
  const head = headOf(source, stored, request);
  if (!request.referencesOnly) return { ...head, spectra, curves: null };
  const columns = Array.from({ length: spectra.columns }, (_, j) =>
    numberColumn(numberedName("y", j, spectra.columns), spectra, j, (row) => head.place(row, j)),
  );
  return { ...head, columns, spectra: zeros(spectra.rows, 0), curves: null };
}

export async function streamNpy(source: Source, request: Request): Promise<TableStream> {
  const stored = await readHeader(source, request);
  return {
    head: headOf(source, stored, request),
    variables: stored.columns,
    blocks(task) {
      const buffer = zeros(blockRows(stored.rows, stored.columns), stored.columns);
      return readBlocks(source, stored, task, (first, end) => rowRange(buffer, 0, end - first));
    },
  };
}
