import { SettingError } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";

/** With neither, every component that has variance is kept. */
export interface ComponentCount {
  /** Exactly this many; beside `share`, at most this many. */
  readonly components?: number;
  /** The fewest that hold this share of the variance, above 0 and up to 1. */
  readonly share?: number;
}

/** `variances` are the positive eigenvalues, descending. */
export function countComponents(variances: Float64Array, { components, share }: ComponentCount): number {
  if (components !== undefined) checkWithin("components", components, 0, Number.MAX_SAFE_INTEGER);
  if (share === undefined) {
    if (components === undefined || components <= variances.length) return components ?? variances.length;
    throw new SettingError(
      `components is ${components}, but the curves vary in only ${variances.length} directions.`,
    );
  }
  if (!(typeof share === "number" && share > 0 && share <= 1))
    throw new SettingError(`share must be above 0 and at most 1; received ${share}.`);
  // Summing what is left out, smallest first, lets a share of 1 keep all.
  const spare = (1 - share) * variances.reduce((sum, value) => sum + value, 0) * (1 + 1e-12);
  let count = variances.length;
  for (let dropped = 0; count > 1 && dropped + variances[count - 1] <= spare; count--)
    dropped += variances[count - 1];
  return Math.min(count, components ?? count);
}
