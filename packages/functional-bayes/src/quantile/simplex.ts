// Linear quantile regression: the β that minimises Σ wᵢ·ρ(yᵢ − xᵢᵀβ), with ρ(u) = u·(τ − [u < 0]). A minimum passes
// through p of the rows. From one such vertex the solver frees the row that gains most, and follows that edge to its
// lowest point, past as many kinks as it takes (the step of Barrodale and Roberts).
import { createRandom, DataError, type Matrix } from "@foldwise/core";
import { median } from "@foldwise/core/statistics";
import { rowOf, transpose, zeros } from "@foldwise/linalg";
import { addScaled, dot, identity } from "@foldwise/linalg/toolkit";

/** The rows that a fit passes through, and the matrix whose row j moves the fit by 1 at `rows[j]` and 0 at the others. */
export interface Vertex {
  readonly rows: Int32Array;
  readonly edges: Matrix;
}

export interface QuantileSolver {
  /** A vertex to start from. */
  readonly first: Vertex;
  /** y with its ties broken, by amounts too small to change which vertex is best. */
  untie(y: Float64Array): Float64Array;
  /** The best vertex for untied y. It is overwritten by the next call. Rows of weight 0 do not count. */
  descend(untied: Float64Array, weights: Float64Array, from: Vertex): Vertex;
}

const JITTER = 1e-9;
/** A slope or a pivot below this, relative to its like, is rounding. */
const ROUNDING = 1e-11;

export const copyVertex = ({ rows, edges }: Vertex): Vertex => ({
  rows: rows.slice(),
  edges: { ...edges, data: edges.data.slice() },
});

/** Overwrites `out` with the fit through the vertex. */
export function coefficientsAt({ rows, edges }: Vertex, y: Float64Array, out: Float64Array): Float64Array {
  out.fill(0);
  for (let j = 0; j < rows.length; j++)
    addScaled(out, 0, y[rows[j]], edges.data, j * rows.length, rows.length);
  return out;
}

/** `design` is N × p, of full rank, with columns of similar size. */
export function quantileSolver(design: Matrix, quantile: number): QuantileSolver {
  const { rows: count, columns: size } = design;
  const columns = transpose(design).data;
  const vertex: Vertex = { rows: new Int32Array(size), edges: zeros(size, size) };
  const { rows, edges } = vertex;
  const [residuals, rates, steps, pulls] = Array.from({ length: 4 }, () => new Float64Array(count));
  /** The slope of ρ at each row: τ above the fit, τ − 1 below it, and 0 for the rows of the vertex. */
  const sides = new Float64Array(count);
  const heap = new Int32Array(count);
  const [gradient, coefficients] = [new Float64Array(size), new Float64Array(size)];
  const random = createRandom(1);
  const jitter = residuals.map(() => JITTER * (random.uniform() - 0.5));

  /** rates = sign·X·(edge j). */
  function findRates(j: number, sign: number): void {
    rates.fill(0);
    for (let k = 0; k < size; k++)
      addScaled(rates, 0, sign * edges.data[j * size + k], columns, k * count, count);
  }

  function exchange(j: number, row: number): void {
    const edge = rowOf(edges, j);
    const pivot = dot(design.data, row * size, edge, 0, size);
    for (let k = 0; k < size; k++) edge[k] /= pivot;
    for (let other = 0; other < size; other++) {
      if (other === j) continue;
      addScaled(
        edges.data,
        other * size,
        -dot(design.data, row * size, edges.data, other * size, size),
        edge,
        0,
        size,
      );
    }
    rows[j] = row;
  }

  /** Moves along the edge whose `rates` are set until `slope` turns, and gives the row at which it does. */
  function followEdge(slope: number, weights: Float64Array): number {
    let length = 0;
    for (let i = 0; i < count; i++) {
      if (!(sides[i] * rates[i] > ROUNDING && weights[i] > 0)) continue;
      steps[i] = residuals[i] / rates[i];
      heap[length++] = i;
    }
    for (let at = (length >> 1) - 1; at >= 0; at--) siftDown(heap, steps, at, length);
    for (let left = slope; length > 0; ) {
      const row = heap[0];
      left += weights[row] * Math.abs(rates[row]);
      if (left >= 0 || length === 1) {
        addScaled(residuals, 0, -steps[row], rates, 0, count);
        return row;
      }
      sides[row] = sides[row] > 0 ? quantile - 1 : quantile;
      heap[0] = heap[--length];
      siftDown(heap, steps, 0, length);
    }
    return -1;
  }

  function descend(y: Float64Array, weights: Float64Array, from: Vertex): Vertex {
    rows.set(from.rows);
    edges.data.set(from.edges.data);
    coefficientsAt(vertex, y, coefficients);
    residuals.set(y);
    for (let k = 0; k < size; k++) addScaled(residuals, 0, -coefficients[k], columns, k * count, count);
    let total = 0;
    for (let i = 0; i < count; i++) {
      sides[i] = residuals[i] > 0 ? quantile : quantile - 1;
      total += weights[i];
    }
    for (const row of rows) sides[row] = 0;
    for (let exchanges = 0; exchanges < 100 * (count + size); exchanges++) {
      for (let i = 0; i < count; i++) pulls[i] = weights[i] * sides[i];
      for (let k = 0; k < size; k++) gradient[k] = dot(columns, k * count, pulls, 0, count);
      let [freed, sign, slope] = [-1, 0, -ROUNDING * total];
      for (let j = 0; j < size; j++) {
        const pull = dot(gradient, 0, edges.data, j * size, size);
        const own = weights[rows[j]] * (pull > 0 ? 1 - quantile : quantile) - Math.abs(pull);
        if (own < slope) [freed, sign, slope] = [j, Math.sign(pull), own];
      }
      if (freed < 0) return vertex;
      findRates(freed, sign);
      const entering = followEdge(slope, weights);
      if (entering < 0) return vertex;
      sides[rows[freed]] = sign > 0 ? quantile - 1 : quantile;
      sides[entering] = 0;
      exchange(freed, entering);
    }
    throw new DataError("quantile regression found no minimum: the covariates are too nearly dependent.");
  }

  // Gauss–Jordan elimination with the largest pivots gives a well-conditioned first vertex.
  edges.data.set(identity(size).data);
  for (let j = 0; j < size; j++) {
    findRates(j, 1);
    exchange(
      j,
      rates.reduce((best, rate, i) => (Math.abs(rate) > Math.abs(rates[best]) ? i : best), 0),
    );
  }

  return {
    first: copyVertex(vertex),
    descend,
    untie(y) {
      const centre = median(y);
      const distances = y.map((value) => Math.abs(value - centre));
      const spread = median(distances) || distances.reduce((sum, value) => sum + value) / count || 1;
      return y.map((value, i) => value + (spread + 1e-4 * Math.abs(centre)) * jitter[i]);
    },
  };
}

function siftDown(heap: Int32Array, keys: Float64Array, from: number, length: number): void {
  const item = heap[from];
  let at = from;
  for (let child = 2 * at + 1; child < length; child = 2 * at + 1) {
    if (child + 1 < length && keys[heap[child + 1]] < keys[heap[child]]) child++;
    if (!(keys[heap[child]] < keys[item])) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = item;
}
