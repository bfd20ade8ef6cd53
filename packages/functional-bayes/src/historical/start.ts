// The least-squares start, and the empirical Bayes priors that it gives. Every floor is relative, so units do not matter.
import type { Matrix } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { cholesky, solveFactored } from "@foldwise/linalg/toolkit";
import { inclusionChance, residualSquares } from "./conditionals.js";
import { forEachFree, type Products } from "./packets.js";
import type { Priors, State } from "./state.js";

/** Shares of the diagonal of G. The first settles the coefficients at the boundary, which depend on each other. */
const RIDGE = { steadying: 1e-6, fewCurves: 1e-2 };
const LEAST_NOISE = 1e-12;
/** A share of the variance of a least-squares cell. */
const LEAST_SLAB = 0.01;
const LEAST_INCLUSION = 0.001;
const SLAB_SHAPE = 2;
const NOISE_SHAPE_PER_CURVE = 1e-4;

export function startOf(products: Products): { priors: Priors; state: State } {
  const { gram, squares, freedom, length } = products;
  const size = gram.rows;
  const coefficients = leastSquares(products);
  const least = (LEAST_NOISE * squares.reduce((sum, value) => sum + value)) / squares.length;
  const noise = squares.map(
    (own, column) =>
      Math.max(residualSquares(products, coefficients.data, column), LEAST_NOISE * own, LEAST_NOISE * least) /
      freedom,
  );

  const groups = (squares.length / length) * size;
  const [counts, chances, sizes, variances] = Array.from({ length: 4 }, () => new Float64Array(groups));
  forEachFree(products, (column, row) => {
    const packet = Math.floor(column / length);
    const group = packet * size + row;
    const [estimate, variance] = [
      coefficients.data[column * size + row],
      noise[column] / gram.data[row * (size + 1)],
    ];
    const slab = Math.max(estimate * estimate - variance, 1e-6 * variance);
    counts[group]++;
    chances[group] += inclusionChance(estimate, variance, slab, 0.8 * 2 ** -packet);
    sizes[group] += slab;
    variances[group] += variance;
  });
  // A group without free cells acts on nothing, and may have any prior.
  const slabs = sizes.map((sum, g) =>
    counts[g] > 0 ? Math.max(sum, LEAST_SLAB * variances[g]) / counts[g] : 1,
  );
  const inclusion = chances.map((sum, g) =>
    Math.min(Math.max(sum / (counts[g] || 1), LEAST_INCLUSION), 1 - LEAST_INCLUSION),
  );
  const withMode = (shape: number) => (mode: number) => ({ shape, scale: (shape + 1) * mode });
  return {
    priors: {
      noise: Array.from(noise, withMode(NOISE_SHAPE_PER_CURVE * freedom)),
      slabs: Array.from(slabs, withMode(SLAB_SHAPE)),
      inclusion: Array.from(inclusion, (mean) => [mean, 1 - mean]),
    },
    state: { coefficients, noise, slabs, inclusion },
  };
}

/** Each column on its free rows. Columns at one position share a factor. */
function leastSquares({ gram, cross, free, length, freedom }: Products): Matrix {
  const size = gram.rows;
  const coefficients = zeros(cross.rows, size);
  for (const [position, rows] of free.entries()) {
    const ridge = rows.length < freedom ? RIDGE.steadying : RIDGE.fewCurves;
    const block = zeros(rows.length, rows.length);
    for (const [i, a] of rows.entries()) {
      for (const [j, b] of rows.entries())
        block.data[i * rows.length + j] = gram.data[a * size + b] * (i === j ? 1 + ridge : 1);
    }
    // Without a factor, which only a G that is all rounding can lack, the columns start at 0.
    const factor = cholesky(block);
    for (let column = position; factor && column < cross.rows; column += length) {
      const solution = Float64Array.from(rows, (a) => cross.data[column * size + a]);
      solveFactored(factor, solution);
      for (const [i, a] of rows.entries()) coefficients.data[column * size + a] = solution[i];
    }
  }
  return coefficients;
}
