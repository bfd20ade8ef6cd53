// ΦᵀWΦ and diag(ΦΣΦᵀ) where one term's features change along the curve. At one position all points share their
// B-splines, so the features are multiplied first, and the product is spread over the band once.
import type { Backend, Matrix } from "@foldwise/linalg";
import { createScratch, dot } from "@foldwise/linalg/toolkit";
import type { Arrow } from "../arrow/matrix.js";
import type { Band, Design } from "./design.js";

const [allScratch, changingScratch, productScratch] = [createScratch(), createScratch(), createScratch()];

/** One feature's run of coefficients. */
interface Run {
  readonly start: number;
  readonly band: Band;
}

export interface Slices {
  /** The points at each position. */
  readonly members: readonly Int32Array[];
  /** All fixed features, of which the first `changing` change along the curve. */
  readonly runs: readonly Run[];
  readonly changing: number;
}

export function slicesOf({ points, curveBlocks, pointBlocks }: Design): Slices {
  const members = Array.from({ length: points.positions }, (): number[] => []);
  for (const [m, j] of points.position.entries()) members[j].push(m);
  return {
    members: members.map((list) => Int32Array.from(list)),
    runs: [...pointBlocks, ...curveBlocks].flatMap(({ start, band, features }) =>
      Array.from({ length: features.columns }, (_, f) => ({ start: start + f * band.size, band })),
    ),
    changing: pointBlocks.reduce((sum, { features }) => sum + features.columns, 0),
  };
}

/** The features of these points, in the order of the runs. */
function gather({ points, curveBlocks, pointBlocks }: Design, members: Int32Array, count: number): Matrix {
  const all = allScratch(members.length, count);
  let column = 0;
  for (const block of [...pointBlocks, ...curveBlocks]) {
    const { columns, data } = block.features;
    const byPoint = pointBlocks.includes(block);
    for (let r = 0; r < members.length; r++) {
      const from = (byPoint ? members[r] : points.curve[members[r]]) * columns;
      for (let f = 0; f < columns; f++) all.data[r * count + column + f] = data[from + f];
    }
    column += columns;
  }
  return all;
}

/** Adds factor·a(tⱼ)b(tⱼ)ᵀ to the block of `values` from `corner`, whose rows are `stride` apart. */
function spread(
  values: Float64Array,
  corner: number,
  stride: number,
  a: Band,
  b: Band,
  j: number,
  factor: number,
): void {
  for (let k = j * a.width; k < (j + 1) * a.width; k++) {
    const row = corner + a.functions[k] * stride;
    const scaled = factor * a.values[k];
    for (let l = j * b.width; l < (j + 1) * b.width; l++)
      values[row + b.functions[l]] += scaled * b.values[l];
  }
}

/** a(tⱼ)ᵀ·block·b(tⱼ). */
function collect(values: Float64Array, corner: number, stride: number, a: Band, b: Band, j: number): number {
  let sum = 0;
  for (let k = j * a.width; k < (j + 1) * a.width; k++) {
    const row = corner + a.functions[k] * stride;
    for (let l = j * b.width; l < (j + 1) * b.width; l++)
      sum += a.values[k] * values[row + b.functions[l]] * b.values[l];
  }
  return sum;
}

export function addPositionGram(
  design: Design,
  { members, runs, changing }: Slices,
  weights: Float64Array,
  { dense, border }: Arrow,
  backend: Backend,
): void {
  const p = dense.rows;
  for (const [j, here] of members.entries()) {
    if (here.length === 0) continue;
    const all = gather(design, here, runs.length);
    const weighted = changingScratch(here.length, changing);
    for (let r = 0; r < here.length; r++) {
      for (let f = 0; f < changing; f++)
        weighted.data[r * changing + f] = weights[here[r]] * all.data[r * runs.length + f];
    }
    const product = productScratch(changing, runs.length);
    backend.gemm(weighted, all, product, { transposeA: true });
    for (let f = 0; f < changing; f++) {
      for (let g = f; g < runs.length; g++) {
        const [a, b, value] = [runs[f], runs[g], product.data[f * runs.length + g]];
        spread(dense.data, a.start * p + b.start, p, a.band, b.band, j, value);
        if (g > f) spread(dense.data, b.start * p + a.start, p, b.band, a.band, j, value);
      }
    }
    for (const { start, band, level, scale } of design.levelBlocks) {
      for (let r = 0; r < here.length; r++) {
        const i = design.points.curve[here[r]];
        const row = (start - p + level[i] * band.size) * p;
        for (let f = 0; level[i] >= 0 && f < changing; f++)
          spread(
            border.data,
            row + runs[f].start,
            p,
            band,
            runs[f].band,
            j,
            scale[i] * weighted.data[r * changing + f],
          );
      }
    }
  }
}

/** The adjoint of `addPositionGram`. */
export function addPositionVariances(
  design: Design,
  { members, runs, changing }: Slices,
  { dense, border }: Arrow,
  out: Float64Array,
  backend: Backend,
): void {
  const p = dense.rows;
  for (const [j, here] of members.entries()) {
    if (here.length === 0) continue;
    const covariance = productScratch(changing, runs.length);
    covariance.data.fill(0);
    for (let f = 0; f < changing; f++) {
      for (let g = f; g < runs.length; g++) {
        const [a, b] = [runs[f], runs[g]];
        covariance.data[f * runs.length + g] =
          (g > f ? 2 : 1) * collect(dense.data, a.start * p + b.start, p, a.band, b.band, j);
      }
    }
    const all = gather(design, here, runs.length);
    const partners = changingScratch(here.length, changing);
    backend.gemm(all, covariance, partners, { transposeB: true });
    for (const { start, band, level, scale } of design.levelBlocks) {
      for (let r = 0; r < here.length; r++) {
        const i = design.points.curve[here[r]];
        const row = (start - p + level[i] * band.size) * p;
        for (let f = 0; level[i] >= 0 && f < changing; f++)
          partners.data[r * changing + f] +=
            2 * scale[i] * collect(border.data, row + runs[f].start, p, band, runs[f].band, j);
      }
    }
    for (let r = 0; r < here.length; r++)
      out[here[r]] += dot(all.data, r * runs.length, partners.data, r * changing, changing);
  }
}
