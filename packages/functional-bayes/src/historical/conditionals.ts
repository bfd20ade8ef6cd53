// The full conditionals of the spike-and-slab model: a free cell of B is N(0, τ) with probability π, and else 0.
import type { Random } from "@foldwise/core";
import { drawBeta, drawInverseGamma, drawNormal, drawNormalFromPrecision } from "@foldwise/core/statistics";
import { cholesky, createScratch, dot } from "@foldwise/linalg/toolkit";
import type { Products } from "./packets.js";
import type { Priors, State } from "./state.js";

export type Conditional = (products: Products, priors: Priors, state: State, random: Random) => void;

/** The chance that a cell is included, given a least-squares `estimate` of that `variance`. */
export function inclusionChance(estimate: number, variance: number, slab: number, prior: number): number {
  const shrink = slab / (slab + variance);
  const against = Math.sqrt(1 + slab / variance) * Math.exp((-0.5 * shrink * estimate * estimate) / variance);
  return prior / (prior + (1 - prior) * against);
}

/** Each cell in turn: whether it is included, with its value integrated out, and then its value. */
export const updateCells: Conditional = ({ gram, cross, free, length }, _priors, state, random) => {
  const { rows: columns, columns: size, data: cells } = state.coefficients;
  for (let column = 0; column < columns; column++) {
    const [start, groups] = [column * size, Math.floor(column / length) * size];
    const rows = free[column % length];
    for (let k = 0; k < rows.length; k++) {
      const row = rows[k];
      const own = gram.data[row * (size + 1)];
      const estimate =
        cells[start + row] + (cross.data[start + row] - dot(gram.data, row * size, cells, start, size)) / own;
      const [variance, slab] = [state.noise[column] / own, state.slabs[groups + row]];
      const shrink = slab / (slab + variance);
      const included =
        random.uniform() < inclusionChance(estimate, variance, slab, state.inclusion[groups + row]);
      cells[start + row] = included
        ? shrink * estimate + Math.sqrt(shrink * variance) * drawNormal(random)
        : 0;
    }
  }
};

const scratch = /* @__PURE__ */ createScratch();

/** A column's included cells together, from precision G/σ² + diag(1/τ). One at a time, those that go together barely move. */
export const updateIncluded: Conditional = ({ gram, cross, length }, _priors, state, random) => {
  const { rows: columns, columns: size, data: cells } = state.coefficients;
  const [rows, values] = [new Int32Array(size), new Float64Array(size)];
  for (let column = 0; column < columns; column++) {
    const [start, groups] = [column * size, Math.floor(column / length) * size];
    let count = 0;
    for (let row = 0; row < size; row++) if (cells[start + row] !== 0) rows[count++] = row;
    if (count < 2) continue;
    const precision = scratch(count, count);
    for (let i = 0; i < count; i++) {
      for (let j = 0; j <= i; j++)
        precision.data[i * count + j] = gram.data[rows[i] * size + rows[j]] / state.noise[column];
      precision.data[i * (count + 1)] += 1 / state.slabs[groups + rows[i]];
      values[i] = cross.data[start + rows[i]] / state.noise[column];
    }
    // Whether there is a factor does not depend on the values, so skipping a singular block leaves the law as it is.
    const factor = cholesky(precision);
    if (!factor) continue;
    drawNormalFromPrecision(random, factor, values.subarray(0, count));
    for (let i = 0; i < count; i++) cells[start + rows[i]] = values[i];
  }
};

/** RSS = ‖y*‖² − 2·bᵀ(X*ᵀy*) + bᵀGb. */
export function residualSquares(
  { gram, cross, squares }: Products,
  cells: Float64Array,
  column: number,
): number {
  const size = gram.rows;
  let sum = squares[column];
  for (let row = 0, start = column * size; row < size; row++) {
    const cell = cells[start + row];
    if (cell !== 0)
      sum += cell * (dot(gram.data, row * size, cells, start, size) - 2 * cross.data[start + row]);
  }
  return Math.max(sum, 0);
}

export const updateNoise: Conditional = (products, priors, { coefficients, noise }, random) => {
  for (let column = 0; column < noise.length; column++) {
    const { shape, scale } = priors.noise[column];
    const squares = residualSquares(products, coefficients.data, column);
    noise[column] = drawInverseGamma(random, shape + products.freedom / 2, scale + squares / 2);
  }
};

/** Only a group's free cells count. */
export const updateGroups: Conditional = ({ length }, priors, { coefficients, slabs, inclusion }, random) => {
  const size = coefficients.columns;
  for (let group = 0; group < slabs.length; group++) {
    const row = group % size;
    const first = row % length;
    let [included, squares] = [0, 0];
    for (let position = first; position < length; position++) {
      const cell = coefficients.data[(group - row) * length + position * size + row];
      if (cell !== 0) included++;
      squares += cell * cell;
    }
    const [{ shape, scale }, [ins, outs]] = [priors.slabs[group], priors.inclusion[group]];
    slabs[group] = drawInverseGamma(random, shape + included / 2, scale + squares / 2);
    inclusion[group] = drawBeta(random, ins + included, outs + length - first - included);
  }
};

export const CONDITIONALS: readonly Conditional[] = [updateCells, updateIncluded, updateNoise, updateGroups];
