// Φθ and Φᵀu in O(N + curves × coefficients).
import { type Backend, type Matrix, zeros } from "@foldwise/linalg";
import { addScaled, createScratch, dot } from "@foldwise/linalg/toolkit";
import type { Band, Design, FeatureBlock } from "./design.js";

const scratch = createScratch();

/** A block's coefficients as a view: features × B-splines. */
function blockOf(vector: Float64Array, { start, band, features }: FeatureBlock): Matrix {
  const data = vector.subarray(start, start + features.columns * band.size);
  return { rows: features.columns, columns: band.size, data };
}

function bandsOf({ curveBlocks, levelBlocks }: Design): Set<Band> {
  return new Set([...curveBlocks, ...levelBlocks].map(({ band }) => band));
}

/** What multiplies each of `count` features at each position: positions × count. */
export function coefficientsByPosition(
  coefficients: Float64Array,
  { start, band }: Pick<FeatureBlock, "start" | "band">,
  count: number,
): Matrix {
  const { size, width, functions, values } = band;
  const table = zeros(values.length / width, count);
  for (let at = 0; at < values.length; at++) {
    const row = Math.floor(at / width) * count;
    for (let f = 0; f < count; f++)
      table.data[row + f] += values[at] * coefficients[start + f * size + functions[at]];
  }
  return table;
}

/** Adds Φ·coefficients to `out`, one value a point. */
export function addProduct(
  design: Design,
  coefficients: Float64Array,
  out: Float64Array,
  backend: Backend,
): void {
  const { curves, curve, position } = design.points;
  for (const band of bandsOf(design)) {
    const { size, width, functions, values } = band;
    // All terms on these B-splines add up to one spline for each curve.
    const splines = scratch(curves, size);
    const own = splines.data.fill(0);
    for (const block of design.curveBlocks) {
      if (block.band === band)
        backend.gemm(block.features, blockOf(coefficients, block), splines, { accumulate: true });
    }
    for (const { start, level, scale } of design.levelBlocks.filter((block) => block.band === band)) {
      for (let i = 0; i < curves; i++)
        if (level[i] >= 0) addScaled(own, i * size, scale[i], coefficients, start + level[i] * size, size);
    }
    for (let m = 0; m < out.length; m++) {
      const row = curve[m] * size;
      let sum = 0;
      for (let at = position[m] * width, end = at + width; at < end; at++)
        sum += values[at] * own[row + functions[at]];
      out[m] += sum;
    }
  }
  for (const block of design.pointBlocks) {
    const { columns, data } = block.features;
    const table = coefficientsByPosition(coefficients, block, columns).data;
    for (let m = 0; m < out.length; m++)
      out[m] += dot(data, m * columns, table, position[m] * columns, columns);
  }
}

/** Φᵀ·vector, from one value a point. */
export function transposedProduct(design: Design, vector: Float64Array, backend: Backend): Float64Array {
  const { curves, positions, curve, position } = design.points;
  const out = new Float64Array(design.size);
  for (const band of bandsOf(design)) {
    const { size, width, functions, values } = band;
    const sums = scratch(curves, size);
    const own = sums.data.fill(0);
    for (let m = 0; m < vector.length; m++) {
      const row = curve[m] * size;
      for (let at = position[m] * width, end = at + width; at < end; at++)
        own[row + functions[at]] += values[at] * vector[m];
    }
    for (const block of design.curveBlocks) {
      if (block.band === band) backend.gemm(block.features, sums, blockOf(out, block), { transposeA: true });
    }
    for (const { start, level, scale } of design.levelBlocks.filter((block) => block.band === band)) {
      for (let i = 0; i < curves; i++)
        if (level[i] >= 0) addScaled(out, start + level[i] * size, scale[i], own, i * size, size);
    }
  }
  for (const { start, band, features } of design.pointBlocks) {
    const { columns, data } = features;
    const sums = scratch(positions, columns).data.fill(0);
    for (let m = 0; m < vector.length; m++)
      addScaled(sums, position[m] * columns, vector[m], data, m * columns, columns);
    for (let at = 0; at < band.values.length; at++) {
      const row = Math.floor(at / band.width) * columns;
      for (let f = 0; f < columns; f++)
        out[start + f * band.size + band.functions[at]] += band.values[at] * sums[row + f];
    }
  }
  return out;
}
