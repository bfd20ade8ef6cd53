import { addScaled, bytesOf, dot, dotRows, get, scale, set } from "./vectors";

/**
 * Householder reduction of a symmetric matrix with padded rows: G = BᵀTB, for B orthogonal and T tridiagonal.
 * `matrix` is destroyed. `basis` (B, one direction a row), `diagonal` and `beside` must hold zeros;
 * beside[i] joins i − 1 and i. `work` is scratch for one vector, of at least 4.
 */
export function tridiagonalise(
  matrix: usize,
  size: i32,
  basis: usize,
  diagonal: usize,
  beside: usize,
  work: usize,
): void {
  const stride = bytesOf(size);
  // From the last row up, so that what remains is always a leading block, whose rows start aligned.
  for (let i = size - 1; i >= 0; i--) {
    const row = matrix + (i as usize) * stride;
    set(diagonal, i, get(row, i));
    memory.fill(row + ((i as usize) << 3), 0, stride - ((i as usize) << 3));
    if (i === 0) break;
    set(beside, i, toReflector(row, i));
    reflectBlock(matrix, stride, i, row, work);
  }
  // B = H₁H₂…: each reflector touches only the block that the earlier ones have filled.
  for (let i = 0; i < size; i++) {
    reflectRows(basis, stride, i, matrix + (i as usize) * stride, work);
    set(basis + (i as usize) * stride, i, 1);
  }
}

/** Replaces x by the v for which (I − vvᵀ)x lies along the last axis, and returns its coordinate there. */
function toReflector(x: usize, length: i32): f64 {
  const bytes = bytesOf(length);
  let largest: f64 = 0;
  for (let k = 0; k < length; k++) largest = Math.max(largest, Math.abs(get(x, k)));
  if (largest === 0) return 0;
  for (let k = 0; k < length; k++) set(x, k, get(x, k) / largest);
  const last = get(x, length - 1);
  const norm = copysign(Math.sqrt(dot(x, x, bytes)), last);
  set(x, length - 1, last + norm);
  scale(x, 1 / Math.sqrt(norm * (norm + last)), x, bytes);
  return -norm * largest;
}

/** A ← (I − vvᵀ)A(I − vvᵀ) = A − vqᵀ − qvᵀ, with q = Av − ½(vᵀAv)v, on the leading block. */
function reflectBlock(matrix: usize, stride: usize, size: i32, v: usize, work: usize): void {
  const bytes = bytesOf(size);
  const q = work;
  store<f64>(q + bytes - 8, 0);
  dotRows(q, matrix, stride, size, v, bytes);
  addScaled(q, -0.5 * dot(v, q, bytes), v, bytes);
  for (let r = 0; r < size; r++)
    subtractPair(matrix + (r as usize) * stride, get(v, r), q, get(q, r), v, bytes);
}

export function subtractPair(target: usize, first: f64, a: usize, second: f64, b: usize, bytes: usize): void {
  const f = f64x2.splat(first);
  const s = f64x2.splat(second);
  for (let i: usize = 0; i < bytes; i += 16) {
    const pair = f64x2.add(f64x2.mul(f, v128.load(a + i)), f64x2.mul(s, v128.load(b + i)));
    v128.store(target + i, f64x2.sub(v128.load(target + i), pair));
  }
}

/** B ← B(I − vvᵀ) on the leading block. */
function reflectRows(basis: usize, stride: usize, size: i32, v: usize, work: usize): void {
  const bytes = bytesOf(size);
  for (let first = 0; first < size; first += 4) {
    const count = min(4, size - first);
    const rows = basis + (first as usize) * stride;
    dotRows(work, rows, stride, count, v, bytes);
    for (let r = 0; r < count; r++) addScaled(rows + (r as usize) * stride, -get(work, r), v, bytes);
  }
}

/** h = T·u. Reads one double before and one after u, and one after `beside`, all of which meet a zero factor. */
export function applyTridiagonal(h: usize, diagonal: usize, beside: usize, u: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16) {
    const below = f64x2.mul(v128.load(beside + i), v128.load(u + i - 8));
    const above = f64x2.mul(v128.load(beside + i, 8), v128.load(u + i, 8));
    v128.store(
      h + i,
      f64x2.add(f64x2.mul(v128.load(diagonal + i), v128.load(u + i)), f64x2.add(below, above)),
    );
  }
}
