// The Qn scale of Rousseeuw and Croux (1993), without its constant: an order statistic of the n(n − 1)/2 distances
// between values. They are never listed; a few O(n) counting passes close in on the one wanted.

/** Of values that ascend. If Qn is 0, the same quantile of the distances that are not; 0 if all values are equal. */
export function qnOfSorted(sorted: Float64Array): number {
  const n = sorted.length;
  const pairs = (n * (n - 1)) / 2;
  const half = Math.floor(n / 2) + 1;
  const wanted = (half * (half - 1)) / 2;
  const zero = split(sorted, 0);
  if (zero.count === pairs) return 0;
  const rank = zero.count < wanted ? wanted : zero.count + Math.ceil((wanted * (pairs - zero.count)) / pairs);

  // `below` distances are less than `low`, and `within` are at most `high`. Both ends are distances themselves.
  let low = zero.next;
  let below = zero.count;
  let high = sorted[n - 1] - sorted[0];
  let within = pairs;
  // For normal values, Qn is a third of the interquartile range.
  let guess = (sorted[Math.floor(0.75 * n)] - sorted[Math.floor(0.25 * n)]) / 3;
  for (let pass = 1; low < high; pass++) {
    const at = guess >= low && guess < high ? guess : low;
    const { count, last, next } = split(sorted, at);
    if (count === rank) return last;
    if (count === rank - 1) return next;
    if (count < rank) {
      low = next;
      below = count;
    } else {
      high = last;
      within = count;
    }
    // The count is nearly proportional to the distance. Halving the bracket's ratio bounds the passes when it is not.
    if (pass > 6 && pass % 2 === 1) guess = Math.sqrt(low) * Math.sqrt(high);
    else if (within === pairs) guess = Math.min((next * rank) / count, (low + high) / 2);
    else guess = low + ((high - low) * (rank - below - 0.5)) / (within - below - 1);
  }
  return low;
}

/** How many distances are at most `limit`, the largest of those, and the smallest of the others. */
function split(sorted: Float64Array, limit: number): { count: number; last: number; next: number } {
  let count = 0;
  let last = 0;
  let next = Number.POSITIVE_INFINITY;
  for (let j = 1, i = 0; j < sorted.length; j++) {
    const value = sorted[j];
    while (value - sorted[i] > limit) i++;
    count += j - i;
    if (value - sorted[i] > last) last = value - sorted[i];
    if (i > 0 && value - sorted[i - 1] < next) next = value - sorted[i - 1];
  }
  return { count, last, next };
}
