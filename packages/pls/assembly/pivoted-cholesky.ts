import { bytesOf, dotRows, get, set } from "./vectors";

/**
 * Coordinates L with L·Lᵀ = `kernel`, a positive semidefinite matrix; both have padded rows, and L must hold
 * zeros. Returns the columns used. `work` is scratch for two vectors.
 *
 * The pivot is the row with the largest share of its own length left, and a row is finished once that share is
 * `tolerance`, so a short row is resolved as finely as a long one.
 */
export function pivotedCholesky(kernel: usize, size: i32, factor: usize, work: usize, tolerance: f64): i32 {
  const stride = bytesOf(size);
  const left = work;
  const overlaps = work + stride;
  for (let i = 0; i < size; i++) set(left, i, get(kernel + (i as usize) * stride, i));
  for (let rank = 0; rank < size; rank++) {
    let pivot = -1;
    let share = tolerance;
    for (let i = 0; i < size; i++) {
      const length = get(kernel + (i as usize) * stride, i);
      if (get(left, i) > share * length) {
        share = get(left, i) / length;
        pivot = i;
      }
    }
    if (pivot < 0) return rank;
    const pivotRow = factor + (pivot as usize) * stride;
    const root = Math.sqrt(get(left, pivot));
    dotRows(overlaps, factor, stride, size, pivotRow, bytesOf(rank));
    set(left, pivot, 0);
    set(pivotRow, rank, root);
    for (let i = 0; i < size; i++) {
      if (get(left, i) === 0) continue;
      const coordinate = (get(kernel + (pivot as usize) * stride, i) - get(overlaps, i)) / root;
      set(factor + (i as usize) * stride, rank, coordinate);
      set(left, i, get(left, i) - coordinate * coordinate);
    }
  }
  return size;
}
