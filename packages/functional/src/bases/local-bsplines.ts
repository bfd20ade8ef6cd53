/**
 * Writes to `values` the degree + 1 B-splines, or their derivatives, that can be non-zero at `point`, and returns
 * the index of the first. Pieces are closed on the left; the last is closed on both sides.
 */
export function localBSplines(
  knots: Float64Array,
  degree: number,
  point: number,
  derivative: number,
  values: Float64Array,
): number {
  const piece = pieceOf(knots, degree, point);
  values[0] = derivative > degree ? 0 : 1;
  // Cox and de Boor: each function of one degree hands a share to two of the next. The last steps differentiate.
  for (let next = 1; next <= degree; next++) {
    const differentiates = next > degree - derivative;
    let carried = 0;
    for (let j = 0; j < next; j++) {
      const left = knots[piece + 1 + j - next];
      const right = knots[piece + 1 + j];
      const share = values[j] / (right - left);
      values[j] = carried + share * (differentiates ? -next : right - point);
      carried = share * (differentiates ? next : point - left);
    }
    values[next] = carried;
  }
  return piece - degree;
}

/** The last knot at or before the point that starts a piece of the domain. */
function pieceOf(knots: Float64Array, degree: number, point: number): number {
  let low = degree;
  let high = knots.length - degree - 1;
  const end = knots[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (knots[middle] <= point && knots[middle] < end) low = middle;
    else high = middle;
  }
  return low;
}
