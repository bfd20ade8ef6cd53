import { type Backend, gram, type Matrix, rowOf } from "@foldwise/linalg";
import { addScaled, dot } from "@foldwise/linalg/toolkit";

/** Squarings after which any gap between eigenvalues that a double can hold has been resolved. */
const MOST_SQUARINGS = 60;

/**
 * The next weight vector: the dominant right singular vector of `cross` = YᵀX (M × K), of length 1, with its
 * largest entry positive. Null if `cross` is zero.
 */
export function nextWeight(cross: Matrix, backend: Backend): Float64Array | null {
  const { rows: responses, columns: variables } = cross;
  let weight: Float64Array = new Float64Array(variables);
  if (responses > variables) weight = dominantEigenvector(gram(cross, { backend }), backend);
  else {
    const mix = responses === 1 ? [1] : dominantEigenvector(gram(cross, { ofRows: true, backend }), backend);
    for (let m = 0; m < responses; m++) addScaled(weight, 0, mix[m], cross.data, m * variables, variables);
  }
  let largest = 0;
  for (let k = 0; k < variables; k++) if (Math.abs(weight[k]) > Math.abs(largest)) largest = weight[k];
  if (largest === 0) return null;
  const factor = Math.sign(largest) / Math.sqrt(dot(weight, 0, weight, 0, variables));
  for (let k = 0; k < variables; k++) weight[k] *= factor;
  return weight;
}

/**
 * By repeated squaring, which squares the ratio of the two largest eigenvalues at each step. For a trace of 1,
 * the next trace is Σλ², and it nears 1 only as the matrix nears rank one. A tie gives a vector in the shared space.
 */
function dominantEigenvector(symmetric: Matrix, backend: Backend): Float64Array {
  let power = symmetric;
  if (normalise(power) === 0) return new Float64Array(power.rows);
  for (let squaring = 0; squaring < MOST_SQUARINGS; squaring++) {
    power = gram(power, { backend });
    if (normalise(power) > 1 - 1e-9) break;
  }
  const diagonal = (i: number): number => power.data[i * (power.rows + 1)];
  let best = 0;
  for (let i = 1; i < power.rows; i++) if (diagonal(i) > diagonal(best)) best = i;
  return rowOf(power, best);
}

/** Scales to a trace of 1 and returns the trace it had. */
function normalise({ rows, data }: Matrix): number {
  let trace = 0;
  for (let i = 0; i < rows; i++) trace += data[i * (rows + 1)];
  if (trace > 0) for (let i = 0; i < data.length; i++) data[i] /= trace;
  return trace;
}
