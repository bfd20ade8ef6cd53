import { DataError } from "@foldwise/linalg";
import { show } from "../errors.js";
import { requireProbability } from "./checks.js";

/** Interpolates at rank probability·(n − 1), as R's type 7 and NumPy do. The values are not changed. */
export function quantile(values: ArrayLike<number>, probability: number): number {
  const sorted = new Float64Array(values.length);
  for (let i = 0; i < sorted.length; i++) {
    if (typeof values[i] !== "number" || Number.isNaN(values[i]))
      throw new DataError(`value ${i + 1} is ${show(values[i])}; a quantile needs numbers.`);
    sorted[i] = values[i];
  }
  return quantileOfSorted(sorted.sort(), probability);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/** `quantile` in constant time, for values that are known to ascend. */
export function quantileOfSorted(sorted: ArrayLike<number>, probability: number): number {
  requireProbability("probability", probability);
  if (!(sorted.length > 0)) throw new DataError("a quantile needs at least one value; received none.");
  const rank = probability * (sorted.length - 1);
  const below = sorted[Math.floor(rank)];
  const above = sorted[Math.ceil(rank)];
  const share = rank - Math.floor(rank);
  return below === above ? below : (1 - share) * below + share * above;
}
