// Principal components for a fit without scores of its own. docs/diagnostics.md states the rule for their number.
import { type Backend, type Matrix, multiply, rowRange, zeros } from "@foldwise/linalg";
import { fixSigns, mirrorUpper, orthonormalizeRow, symmetricEigen } from "@foldwise/linalg/toolkit";
import type { LatentSpace } from "../contracts/diagnostics.js";
import { createRandom } from "../random.js";
import { freedomOf, LEAST_RESIDUAL, widthOf } from "./limits.js";
import type { Standardised } from "./training-spread.js";

const MOST_COMPONENTS = 10;
/** Components are fitted to the training rows, so with fewer samples for each, new spectra are flagged too often. */
const SAMPLES_EACH = 10;
/** Spare vectors speed up the convergence of those that are kept. */
const BLOCK = MOST_COMPONENTS + 6;
const ROUNDS = 4;
export const PRINCIPAL_PRODUCTS = BLOCK * ROUNDS;

type Totals = Pick<LatentSpace, "scale" | "centred" | "samples" | "totalSquares">;

/**
 * Subspace iteration from a seeded start, which does not depend on the rows. Ritz vectors have uncorrelated scores
 * with exactly these sums of squares however far they have converged, and the limits need no more than that.
 */
export function principalComponents(
  { timesGram }: Standardised,
  totals: Totals,
  backend: Backend,
): Pick<LatentSpace, "rotations" | "loadings" | "scoreSquares"> {
  const variables = totals.scale.length;
  const random = createRandom(1);
  const start = zeros(Math.min(BLOCK, variables), variables);
  let images: Matrix = { ...start, data: start.data.map(() => random.uniform() - 0.5) };
  let basis = images;
  for (let round = 0; round < ROUNDS; round++) {
    basis = images;
    for (let row = 0; round > 0 && row < basis.rows; row++) orthonormalizeRow(basis, row);
    images = timesGram(basis);
  }
  const projected = multiply(basis, images, { transposeB: true, backend });
  mirrorUpper(projected);
  const { values, vectors } = symmetricEigen(projected);
  const count = countToKeep(values, totals);
  const loadings = zeros(count, variables);
  backend.gemm(rowRange(vectors, 0, count), basis, loadings);
  fixSigns(loadings);
  return { rotations: loadings, loadings, scoreSquares: values.slice(0, count) };
}

/** Up to the last eigenvalue above the Marchenko–Pastur edge: the largest that white noise of the remaining size would have. */
function countToKeep(values: Float64Array, totals: Totals): number {
  const [freedom, width] = [freedomOf(totals), widthOf(totals)];
  const most = Math.min(MOST_COMPONENTS, Math.max(1, Math.floor(totals.samples / SAMPLES_EACH)), freedom);
  let [count, rest] = [0, totals.totalSquares];
  for (let a = 0; a < most && values[a] > LEAST_RESIDUAL * totals.totalSquares; a++) {
    const edge = rest * (1 / Math.sqrt(freedom - a) + 1 / Math.sqrt(width - a)) ** 2;
    if (a === 0 || width <= most || values[a] > edge) count = a + 1;
    rest -= values[a];
  }
  return count;
}
