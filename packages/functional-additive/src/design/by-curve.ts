// ΦᵀWΦ and diag(ΦΣΦᵀ) among the terms whose features hold along a curve. Two such terms meet in Σᵢ xᵢzᵢᵀ ⊗ Gᵢ, where
// Gᵢ = Σⱼ wᵢⱼ·a(tⱼ)b(tⱼ)ᵀ is banded and is shared by all terms on the B-splines a and b.
import { type Backend, type Matrix, rowRange } from "@foldwise/linalg";
import { addScaled, createScratch } from "@foldwise/linalg/toolkit";
import type { Arrow } from "../arrow/matrix.js";
import type { Band, Design, FeatureBlock, LevelBlock, Points } from "./design.js";
import { type Overlap, overlapOf } from "./overlap.js";

/** Curves in one product, so that scratch memory does not grow with their number. */
const BATCH = 128;
const [sumScratch, wideScratch, blockScratch] = [createScratch(), createScratch(), createScratch()];

/** The pairs of blocks that lie on one pair of bands. */
export interface Meeting {
  readonly overlap: Overlap;
  readonly fixed: [FeatureBlock, FeatureBlock][];
  readonly mixed: [LevelBlock, FeatureBlock][];
  readonly random: [LevelBlock, LevelBlock][];
}

export function meetingsOf({ curveBlocks, levelBlocks }: Design): Meeting[] {
  const meetings: (Meeting & { readonly a: Band; readonly b: Band })[] = [];
  function meeting(a: Band, b: Band): Meeting {
    const known = meetings.find((other) => other.a === a && other.b === b);
    if (known) return known;
    meetings.push({ a, b, overlap: overlapOf(a, b), fixed: [], mixed: [], random: [] });
    return meetings[meetings.length - 1];
  }
  // The block with more features goes first, to the backend; the other is spread over the slots by hand.
  const widestFirst = curveBlocks.toSorted(
    (a, b) => b.features.columns - a.features.columns || b.start - a.start,
  );
  for (const [index, a] of widestFirst.entries())
    for (const b of widestFirst.slice(index)) meeting(a.band, b.band).fixed.push([a, b]);
  for (const [index, a] of levelBlocks.entries()) {
    for (const b of curveBlocks) meeting(a.band, b.band).mixed.push([a, b]);
    for (const b of levelBlocks.slice(index)) meeting(a.band, b.band).random.push([a, b]);
  }
  return meetings;
}

/** One row of `sums` for each curve from `from`, and one column for each slot. */
interface Batch {
  readonly from: number;
  readonly sums: Matrix;
}

function* batches({ curves }: Points, { first }: Overlap): Generator<Batch> {
  for (let from = 0; from < curves; from += BATCH) {
    const sums = sumScratch(Math.min(BATCH, curves - from), first.length);
    sums.data.fill(0);
    yield { from, sums };
  }
}

/** Gᵢ for each curve of the batch. */
function sumOverPoints(
  { starts, position }: Points,
  { width, slots, products }: Overlap,
  weights: Float64Array,
  { from, sums }: Batch,
): void {
  const { rows, columns, data } = sums;
  for (let i = 0; i < rows; i++) {
    for (let m = starts[from + i], row = i * columns; m < starts[from + i + 1]; m++) {
      const weight = weights[m];
      for (let at = position[m] * width, end = at + width; at < end; at++)
        data[row + slots[at]] += weight * products[at];
    }
  }
}

/** The adjoint of `sumOverPoints`, added to `out`. */
function spreadOverPoints(
  { starts, position }: Points,
  { width, slots, products }: Overlap,
  { from, sums }: Batch,
  out: Float64Array,
): void {
  const { rows, columns, data } = sums;
  for (let i = 0; i < rows; i++) {
    for (let m = starts[from + i], row = i * columns; m < starts[from + i + 1]; m++) {
      let sum = 0;
      for (let at = position[m] * width, end = at + width; at < end; at++)
        sum += data[row + slots[at]] * products[at];
      out[m] += sum;
    }
  }
}

export function addCurveGram(
  points: Points,
  meeting: Meeting,
  weights: Float64Array,
  gram: Arrow,
  backend: Backend,
): void {
  for (const batch of batches(points, meeting.overlap)) {
    const { from } = batch;
    const { rows, columns: count, data: sums } = batch.sums;
    sumOverPoints(points, meeting.overlap, weights, batch);
    for (const [a, b] of meeting.fixed) {
      const wide = wideScratch(rows, b.features.columns * count);
      wide.data.fill(0);
      for (let i = 0, at = 0; i < rows; i++) {
        for (let f = 0; f < b.features.columns; f++, at += count)
          addScaled(
            wide.data,
            at,
            b.features.data[(from + i) * b.features.columns + f],
            sums,
            i * count,
            count,
          );
      }
      const block = blockScratch(a.features.columns, wide.columns);
      backend.gemm(rowRange(a.features, from, from + rows), wide, block, { transposeA: true });
      const { columns: p, data } = gram.dense;
      eachFixedEntry(a, b, meeting.overlap, (row, column, at) => {
        data[row * p + column] += block.data[at];
        if (a !== b) data[column * p + row] += block.data[at];
      });
    }
    const { first, second } = meeting.overlap;
    eachRandomBlock(meeting, batch, gram, (values, corner, stride, row, factor) => {
      for (let e = 0; e < count; e++)
        values[corner + first[e] * stride + second[e]] += factor * sums[row + e];
    });
  }
}

/** The adjoint of `addCurveGram`. */
export function addCurveVariances(
  points: Points,
  meeting: Meeting,
  covariance: Arrow,
  out: Float64Array,
  backend: Backend,
): void {
  const { first, second } = meeting.overlap;
  for (const batch of batches(points, meeting.overlap)) {
    const { from } = batch;
    const { rows, columns: count, data: sums } = batch.sums;
    for (const [a, b] of meeting.fixed) {
      const block = blockScratch(a.features.columns, b.features.columns * count);
      const { columns: p, data } = covariance.dense;
      eachFixedEntry(a, b, meeting.overlap, (row, column, at) => {
        block.data[at] = (a === b ? 1 : 2) * data[row * p + column];
      });
      const wide = wideScratch(rows, block.columns);
      backend.gemm(rowRange(a.features, from, from + rows), block, wide);
      for (let i = 0, at = 0; i < rows; i++) {
        for (let f = 0; f < b.features.columns; f++, at += count)
          addScaled(
            sums,
            i * count,
            b.features.data[(from + i) * b.features.columns + f],
            wide.data,
            at,
            count,
          );
      }
    }
    eachRandomBlock(meeting, batch, covariance, (values, corner, stride, row, factor, copies) => {
      for (let e = 0; e < count; e++)
        sums[row + e] += copies * factor * values[corner + first[e] * stride + second[e]];
    });
    spreadOverPoints(points, meeting.overlap, batch, out);
  }
}

/** `at` runs over a's features, b's features and the slots, the last fastest. */
function eachFixedEntry(
  a: FeatureBlock,
  b: FeatureBlock,
  { first, second }: Overlap,
  visit: (row: number, column: number, at: number) => void,
): void {
  for (let f = 0, at = 0; f < a.features.columns; f++) {
    for (let g = 0; g < b.features.columns; g++) {
      const [row, column] = [a.start + f * a.band.size, b.start + g * b.band.size];
      for (let e = 0; e < first.length; e++) visit(row + first[e], column + second[e], at++);
    }
  }
}

/** The block of `values` from `corner` holds `factor` times the sums from `row`; the whole matrix has it `copies` times. */
type BlockVisitor = (
  values: Float64Array,
  corner: number,
  stride: number,
  row: number,
  factor: number,
  copies: number,
) => void;

function eachRandomBlock(
  { mixed, random }: Meeting,
  { from, sums }: Batch,
  matrix: Arrow,
  visit: BlockVisitor,
): void {
  const p = matrix.dense.rows;
  for (let i = from, row = 0; i < from + sums.rows; i++, row += sums.columns) {
    for (const [a, { start, band, features }] of mixed) {
      if (a.level[i] < 0) continue;
      const corner = (a.start - p + a.level[i] * a.band.size) * p + start;
      for (let f = 0; f < features.columns; f++) {
        const factor = a.scale[i] * features.data[i * features.columns + f];
        visit(matrix.border.data, corner + f * band.size, p, row, factor, 2);
      }
    }
    for (const [a, b] of random) {
      if (a.level[i] < 0 || b.level[i] < 0) continue;
      const { offset, width, neighbours } = matrix.pattern.nodes[a.firstNode + a.level[i]];
      const corner = offset + (neighbours.get(b.firstNode + b.level[i]) as number);
      visit(matrix.sparse, corner, width, row, a.scale[i] * b.scale[i], a === b ? 1 : 2);
    }
  }
}
