// Summaries of one figure over the replicates of a simulation.
import { DataError } from "@foldwise/core";

export { median } from "@foldwise/core/statistics";

export function mean(values: ArrayLike<number>): number {
  requireCount(values, 1);
  return Array.from(values).reduce((sum, value) => sum + value) / values.length;
}

/** With the divisor n − 1. */
export function variance(values: ArrayLike<number>): number {
  requireCount(values, 2);
  const centre = mean(values);
  return Array.from(values).reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1);
}

export function deviation(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values));
}

/** "mean ± deviation". */
export function meanAndDeviation(values: ArrayLike<number>, decimals = 3): string {
  return `${mean(values).toFixed(decimals)} ± ${deviation(values).toFixed(decimals)}`;
}

function requireCount({ length }: ArrayLike<number>, least: number): void {
  if (length < least)
    throw new DataError(`this summary needs ${least} or more replicates; received ${length}.`);
}
