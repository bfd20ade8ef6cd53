/** Σ |vector[i]|: a measure of size that, unlike a sum of squares, cannot underflow. NaN and infinities survive it. */
export function absoluteSum(vector: Float64Array, start = 0, end = vector.length): number {
  let even = 0;
  let odd = 0;
  let i = start;
  for (; i + 3 < end; i += 4) {
    even += Math.abs(vector[i]) + Math.abs(vector[i + 1]);
    odd += Math.abs(vector[i + 2]) + Math.abs(vector[i + 3]);
  }
  for (; i < end; i++) even += Math.abs(vector[i]);
  return even + odd;
}
