// Loops over vectors of doubles. A length is in bytes and a multiple of 16: odd vectors are padded with a zero.

export function bytesOf(count: i32): usize {
  return (((count + 1) & ~1) as usize) << 3;
}

export function get(vector: usize, index: i32): f64 {
  return load<f64>(vector + ((index as usize) << 3));
}

export function set(vector: usize, index: i32, value: f64): void {
  store<f64>(vector + ((index as usize) << 3), value);
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function dot(a: usize, b: usize, bytes: usize): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let i: usize = 0;
  for (; i + 64 <= bytes; i += 64) {
    s0 = plusProduct(s0, v128.load(a + i), v128.load(b + i));
    s1 = plusProduct(s1, v128.load(a + i, 16), v128.load(b + i, 16));
    s2 = plusProduct(s2, v128.load(a + i, 32), v128.load(b + i, 32));
    s3 = plusProduct(s3, v128.load(a + i, 48), v128.load(b + i, 48));
  }
  for (; i < bytes; i += 16) s0 = plusProduct(s0, v128.load(a + i), v128.load(b + i));
  return total(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
}

/** Σ aᵢ²·weightᵢ. */
export function weightedSquares(a: usize, weights: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  for (let i: usize = 0; i < bytes; i += 16) {
    const value = v128.load(a + i);
    sum = plusProduct(sum, f64x2.mul(value, value), v128.load(weights + i));
  }
  return total(sum);
}

/** target += factor·source. */
export function addScaled(target: usize, factor: f64, source: usize, bytes: usize): void {
  const f = f64x2.splat(factor);
  for (let i: usize = 0; i < bytes; i += 16) {
    v128.store(target + i, plusProduct(v128.load(target + i), f, v128.load(source + i)));
  }
}

/** target = factor·source. */
export function scale(target: usize, factor: f64, source: usize, bytes: usize): void {
  const f = f64x2.splat(factor);
  for (let i: usize = 0; i < bytes; i += 16) v128.store(target + i, f64x2.mul(f, v128.load(source + i)));
}

/** targetᵢ = aᵢ·bᵢ. */
export function multiply(target: usize, a: usize, b: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 16)
    v128.store(target + i, f64x2.mul(v128.load(a + i), v128.load(b + i)));
}

/** outⱼ = rowⱼ·vector, for `count` rows that start `stride` bytes apart. Four rows share each load of the vector. */
export function dotRows(
  out: usize,
  rows: usize,
  stride: usize,
  count: i32,
  vector: usize,
  bytes: usize,
): void {
  let j = 0;
  for (; j + 4 <= count; j += 4) {
    const r1 = rows + stride;
    const r2 = r1 + stride;
    const r3 = r2 + stride;
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let i: usize = 0; i < bytes; i += 16) {
      const value = v128.load(vector + i);
      s0 = plusProduct(s0, value, v128.load(rows + i));
      s1 = plusProduct(s1, value, v128.load(r1 + i));
      s2 = plusProduct(s2, value, v128.load(r2 + i));
      s3 = plusProduct(s3, value, v128.load(r3 + i));
    }
    set(out, j, total(s0));
    set(out, j + 1, total(s1));
    set(out, j + 2, total(s2));
    set(out, j + 3, total(s3));
    rows = r3 + stride;
  }
  for (; j < count; j++) {
    set(out, j, dot(rows, vector, bytes));
    rows += stride;
  }
}

/** target += Σ factorⱼ·rowⱼ. Four rows share each load and store of the target. */
export function addRows(
  target: usize,
  rows: usize,
  stride: usize,
  count: i32,
  factors: usize,
  bytes: usize,
): void {
  let j = 0;
  for (; j + 4 <= count; j += 4) {
    const r1 = rows + stride;
    const r2 = r1 + stride;
    const r3 = r2 + stride;
    const f0 = f64x2.splat(get(factors, j));
    const f1 = f64x2.splat(get(factors, j + 1));
    const f2 = f64x2.splat(get(factors, j + 2));
    const f3 = f64x2.splat(get(factors, j + 3));
    for (let i: usize = 0; i < bytes; i += 16) {
      const first = plusProduct(f64x2.mul(f0, v128.load(rows + i)), f1, v128.load(r1 + i));
      const second = plusProduct(f64x2.mul(f2, v128.load(r2 + i)), f3, v128.load(r3 + i));
      v128.store(target + i, f64x2.add(v128.load(target + i), f64x2.add(first, second)));
    }
    rows = r3 + stride;
  }
  for (; j < count; j++) {
    addScaled(target, get(factors, j), rows, bytes);
    rows += stride;
  }
}
