/** Σ |vector[i]|: a measure of size that, unlike a sum of squares, cannot underflow. */
export function absoluteSum(vector: Float64Array): number {
  const { length } = vector;
  let even = 0;
  let odd = length % 2 === 1 ? Math.abs(vector[length - 1]) : 0;
  for (let i = 1; i < length; i += 2) {
    even += Math.abs(vector[i - 1]);
    odd += Math.abs(vector[i]);
  }
  return even + odd;
}
