/** Left slivers kept in the second-level cache while every right sliver passes over them. */
const SLIVERS_IN_CACHE = 32;

/** Adds one 4 × 4 tile to C. Its eight accumulators and three operands fit the sixteen SIMD registers. */
function addTile(left: usize, right: usize, depth: i32, c: usize, rowBytes: usize): void {
  let c00 = f64x2.splat(0);
  let c01 = f64x2.splat(0);
  let c10 = f64x2.splat(0);
  let c11 = f64x2.splat(0);
  let c20 = f64x2.splat(0);
  let c21 = f64x2.splat(0);
  let c30 = f64x2.splat(0);
  let c31 = f64x2.splat(0);
  const end = left + ((depth as usize) << 5);
  do {
    const b0 = v128.load(right);
    const b1 = v128.load(right, 16);
    let a = v128.load64_splat(left);
    c00 = f64x2.add(c00, f64x2.mul(a, b0));
    c01 = f64x2.add(c01, f64x2.mul(a, b1));
    a = v128.load64_splat(left, 8);
    c10 = f64x2.add(c10, f64x2.mul(a, b0));
    c11 = f64x2.add(c11, f64x2.mul(a, b1));
    a = v128.load64_splat(left, 16);
    c20 = f64x2.add(c20, f64x2.mul(a, b0));
    c21 = f64x2.add(c21, f64x2.mul(a, b1));
    a = v128.load64_splat(left, 24);
    c30 = f64x2.add(c30, f64x2.mul(a, b0));
    c31 = f64x2.add(c31, f64x2.mul(a, b1));
    left += 32;
    right += 32;
  } while (left < end);
  addRow(c, c00, c01);
  addRow(c + rowBytes, c10, c11);
  addRow(c + 2 * rowBytes, c20, c21);
  addRow(c + 3 * rowBytes, c30, c31);
}

function addRow(c: usize, low: v128, high: v128): void {
  v128.store(c, f64x2.add(v128.load(c), low));
  v128.store(c, f64x2.add(v128.load(c, 16), high), 16);
}

/**
 * C += left · right for packed operands; C is 4·leftSlivers × 4·rightSlivers and depth is at least 1.
 * With `upperOnly`, tiles wholly below the diagonal are skipped.
 */
export function multiplyPacked(
  left: usize,
  leftSlivers: i32,
  right: usize,
  rightSlivers: i32,
  depth: i32,
  c: usize,
  upperOnly: bool,
): void {
  const sliverBytes = (depth as usize) << 5;
  const rowBytes = (rightSlivers as usize) << 5;
  for (let first = 0; first < leftSlivers; first += SLIVERS_IN_CACHE) {
    const last = min(first + SLIVERS_IN_CACHE, leftSlivers);
    for (let j = upperOnly ? first : 0; j < rightSlivers; j++) {
      const end = upperOnly ? min(last, j + 1) : last;
      for (let i = first; i < end; i++) {
        const tile = c + (i as usize) * 4 * rowBytes + ((j as usize) << 5);
        addTile(left + (i as usize) * sliverBytes, right + (j as usize) * sliverBytes, depth, tile, rowBytes);
      }
    }
  }
}
