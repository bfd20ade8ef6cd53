// The loops of src/sweeps.ts, which documents them. Places and lengths count doubles.

function at(index: i32): usize {
  return (index as usize) << 3;
}

function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** Entries `from` to `row` of one row. */
function finishRow(start: usize, row: i32, from: i32, v: usize, q: usize, next: usize, product: usize): void {
  const own = at(row);
  let sum: f64 = 0;
  for (let k = at(from); k <= own; k += 8) {
    const entry =
      load<f64>(start + k) - (load<f64>(v + own) * load<f64>(q + k) + load<f64>(q + own) * load<f64>(v + k));
    store<f64>(start + k, entry);
    sum += entry * load<f64>(next + k);
    if (k < own) store<f64>(product + k, load<f64>(product + k) + entry * load<f64>(next + own));
  }
  store<f64>(product + own, load<f64>(product + own) + sum);
}

/** Two rows share each load of the vectors. */
export function updateAndMultiply(matrix: i32, size: i32, count: i32, work: i32): void {
  const v = at(work);
  const q = at(work + size);
  const next = at(work + 2 * size);
  const product = at(work + 3 * size);
  let row = 0;
  for (; row + 1 < count; row += 2) {
    const own = at(row);
    const first = at(matrix + row * size);
    const second = first + at(size);
    const v0 = v128.load64_splat(v + own);
    const q0 = v128.load64_splat(q + own);
    const next0 = v128.load64_splat(next + own);
    const v1 = v128.load64_splat(v + own, 8);
    const q1 = v128.load64_splat(q + own, 8);
    const next1 = v128.load64_splat(next + own, 8);
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    for (let k: usize = 0; k < own; k += 16) {
      const vk = v128.load(v + k);
      const qk = v128.load(q + k);
      const nextk = v128.load(next + k);
      const a0 = f64x2.sub(v128.load(first + k), plusProduct(f64x2.mul(v0, qk), q0, vk));
      const a1 = f64x2.sub(v128.load(second + k), plusProduct(f64x2.mul(v1, qk), q1, vk));
      v128.store(first + k, a0);
      v128.store(second + k, a1);
      sum0 = plusProduct(sum0, a0, nextk);
      sum1 = plusProduct(sum1, a1, nextk);
      v128.store(
        product + k,
        f64x2.add(v128.load(product + k), plusProduct(f64x2.mul(a0, next0), a1, next1)),
      );
    }
    store<f64>(product + own, total(sum0));
    store<f64>(product + own, total(sum1), 8);
    finishRow(first, row, row, v, q, next, product);
    finishRow(second, row + 1, row, v, q, next, product);
  }
  if (row < count) finishRow(at(matrix + row * size), row, 0, v, q, next, product);
}

/** Two rows at a time; an odd last one is paired with itself, and both halves then store the same values. */
export function reflect(matrix: i32, size: i32, count: i32, vector: i32, length: i32): void {
  const v = at(vector);
  const paired = at(length & ~1);
  const last = length & 1 ? load<f64>(v + paired) : 0;
  for (let row = 0; row < count; row += 2) {
    const first = at(matrix + row * size);
    const second = row + 1 < count ? first + at(size) : first;
    let sum0 = f64x2.splat(0);
    let sum1 = sum0;
    for (let k: usize = 0; k < paired; k += 16) {
      const vk = v128.load(v + k);
      sum0 = plusProduct(sum0, v128.load(first + k), vk);
      sum1 = plusProduct(sum1, v128.load(second + k), vk);
    }
    const end0 = length & 1 ? load<f64>(first + paired) : 0;
    const end1 = length & 1 ? load<f64>(second + paired) : 0;
    const factor0 = -(total(sum0) + end0 * last);
    const factor1 = -(total(sum1) + end1 * last);
    const f0 = f64x2.splat(factor0);
    const f1 = f64x2.splat(factor1);
    for (let k: usize = 0; k < paired; k += 16) {
      const vk = v128.load(v + k);
      const a0 = plusProduct(v128.load(first + k), f0, vk);
      const a1 = plusProduct(v128.load(second + k), f1, vk);
      v128.store(first + k, a0);
      v128.store(second + k, a1);
    }
    if (length & 1) {
      store<f64>(first + paired, end0 + factor0 * last);
      store<f64>(second + paired, end1 + factor1 * last);
    }
  }
}

export function rotate(row: i32, size: i32, sine: f64, cosine: f64): void {
  const first = at(row);
  const second = at(row + size);
  const paired = at(size & ~1);
  const s = f64x2.splat(sine);
  const c = f64x2.splat(cosine);
  for (let k: usize = 0; k < paired; k += 16) {
    const a = v128.load(first + k);
    const b = v128.load(second + k);
    v128.store(first + k, f64x2.sub(f64x2.mul(c, a), f64x2.mul(s, b)));
    v128.store(second + k, plusProduct(f64x2.mul(s, a), c, b));
  }
  if (size & 1) {
    const a = load<f64>(first + paired);
    const b = load<f64>(second + paired);
    store<f64>(first + paired, cosine * a - sine * b);
    store<f64>(second + paired, sine * a + cosine * b);
  }
}
