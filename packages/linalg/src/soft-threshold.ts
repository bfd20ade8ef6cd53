/** sign(value)·max(|value| − threshold, 0), the proximal step of the lasso. */
export function softThreshold(value: number, threshold: number): number {
  return value > threshold ? value - threshold : value < -threshold ? value + threshold : 0;
}
