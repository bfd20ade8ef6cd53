/** One Sⱼ. In the coordinates of the fit it is diagonal, with `values` from `start` on. */
export interface Penalty {
  readonly start: number;
  readonly values: Float64Array;
  /** λⱼ, unless it is to be estimated. */
  readonly given: number | undefined;
}

/** The diagonal of Σ λⱼSⱼ. Its zeros are exact, so they are the null space. */
export function sumPenalties(
  size: number,
  penalties: readonly Penalty[],
  strengths: readonly number[],
): Float64Array {
  const sum = new Float64Array(size);
  for (const [j, { start, values }] of penalties.entries()) {
    for (let k = 0; k < values.length; k++) sum[start + k] += strengths[j] * values[k];
  }
  return sum;
}
