// Scans of one sample form a clump: they lie much nearer to one another than to any other spectrum. Distance alone
// would not do, because the spectra of different samples come close too where few things vary.
import { gram, type Matrix, rowOf } from "@foldwise/linalg";
import { copyOf, dot, range } from "@foldwise/linalg/toolkit";
import { setsBy } from "./scans.js";

/** A clump's width is at most this share of the usual distance between two spectra. */
const NEAR = 0.2;
/** How many times its own width the next spectrum is from a clump; and from one that is evidence by itself. */
const [APART, FAR_APART] = [3, 10];
/** A clump with more than this share of the rows is a kind of sample, not a sample. */
const LARGEST_SHARE = 0.25;
/** Shapes vary in fewer ways than spectra do, so chance makes a few clumps of them. */
const LEAST_BY_SHAPE = 5;

export interface Block {
  readonly rows: readonly number[];
  /** By row: the first row with the same responses; and by that row, how many there are. */
  readonly ties: Int32Array;
  readonly tieSizes: Int32Array;
  /** The rows of one class are never one sample. */
  readonly classes: boolean;
}

interface Clump {
  readonly first: number;
  readonly size: number;
  /** Squared distance to the next spectrum over squared width. */
  readonly separation: number;
}

/**
 * Clumps of rows with equal responses. `bands` has a row for each of the block's, and is overwritten. Time and memory
 * grow with the square of the block's rows.
 */
export function findClumps(bands: Matrix, block: Block): number[][] {
  const shapes = shapesOf(bands);
  const plain = clumpsIn(bands, block);
  if (plain.prevalent) return plain.sets;
  // Packing a sample again shifts and scales its spectrum, often by more than samples differ.
  const shaped = clumpsIn(shapes, block);
  return shaped.prevalent && shaped.sets.length >= LEAST_BY_SHAPE ? shaped.sets : plain.sets;
}

/** Each row less its mean and scaled to length 1. */
function shapesOf(bands: Matrix): Matrix {
  const shapes = copyOf(bands);
  for (let row = 0; row < shapes.rows; row++) {
    const values = rowOf(shapes, row);
    const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
    for (let k = 0; k < values.length; k++) values[k] -= mean;
    const length = Math.sqrt(dot(values, 0, values, 0, values.length)) || 1;
    for (let k = 0; k < values.length; k++) values[k] /= length;
  }
  return shapes;
}

function clumpsIn(
  bands: Matrix,
  { rows, ties, tieSizes, classes }: Block,
): { sets: number[][]; prevalent: boolean } {
  const distances = squaredDistances(bands);
  const near = NEAR ** 2 * distances.usual;
  const tieOf = Int32Array.from(rows, (row) => ties[row]);
  const tied = Array.from(range(0, rows.length)).filter((i) => tieSizes[tieOf[i]] > 1);
  const clumps: (Clump | undefined)[] = [];
  for (const i of tied) {
    const most = Math.min(LARGEST_SHARE * rows.length, tieSizes[tieOf[i]] - Number(classes));
    clumps[i] = clumpAround(distances.from(i), tieOf, i, near, most);
  }
  // Every member must see the same clump.
  const sets = setsBy(
    tied.filter((i) => clumps[i]),
    (i) => `${clumps[i]?.first} ${clumps[i]?.size}`,
  ).filter((set) => set.length === clumps[set[0]]?.size);
  // Chance makes some clumps, but not of most tied rows, nor two very tight ones of rare values.
  const prevalent = 2 * sets.flat().length >= tied.length;
  const telling = (set: number[]): boolean =>
    !classes &&
    tieSizes[tieOf[set[0]]] <= 2 * set.length &&
    set.every((i) => (clumps[i] as Clump).separation >= FAR_APART ** 2);
  const kept = prevalent ? sets : sets.filter(telling);
  return { sets: prevalent || kept.length > 1 ? kept.map((set) => set.map((i) => rows[i])) : [], prevalent };
}

/** The largest clump, of at most `most` rows, that row `own` lies in. */
function clumpAround(
  distances: Float64Array,
  tieOf: Int32Array,
  own: number,
  near: number,
  most: number,
): Clump | undefined {
  let outside = Number.POSITIVE_INFINITY;
  for (let i = 0; i < distances.length; i++)
    if ((tieOf[i] !== tieOf[own] || distances[i] > near) && distances[i] < outside) outside = distances[i];
  const inside = distances.filter((distance) => distance < outside).sort();
  for (let size = Math.min(inside.length, Math.floor(most)); size > 1; size--) {
    const width = inside[size - 1];
    const separation = (size < inside.length ? inside[size] : outside) / width;
    if (separation >= APART ** 2)
      return { first: distances.findIndex((distance) => distance <= width), size, separation };
  }
  return undefined;
}

/** `usual` is their mean over all pairs. What `from` returns is good until its next call. */
function squaredDistances(bands: Matrix): { usual: number; from(row: number): Float64Array } {
  const { rows, columns, data } = bands;
  const mean = new Float64Array(columns);
  for (let i = 0; i < data.length; i++) mean[i % columns] += data[i] / rows;
  for (let i = 0; i < data.length; i++) data[i] -= mean[i % columns];
  const products = gram(bands, { ofRows: true });
  const squares = new Float64Array(rows).map((_, i) => products.data[i * (rows + 1)]);
  const usual = (2 * squares.reduce((sum, value) => sum + value, 0)) / rows;
  const distances = new Float64Array(rows);
  return {
    usual,
    from(row) {
      const own = rowOf(products, row);
      // Anything smaller is rounding in the products.
      for (let i = 0; i < rows; i++)
        distances[i] = Math.max(1e-12 * usual, squares[i] + squares[row] - 2 * own[i]);
      return distances;
    },
  };
}
