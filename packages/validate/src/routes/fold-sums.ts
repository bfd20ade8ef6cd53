import type { Sums } from "@foldwise/core";
import { mergeSums } from "@foldwise/moments";
import { subtractSums } from "@foldwise/moments/toolkit";

/** Sums of disjoint parts that together hold every row. */
export interface SummedParts {
  readonly parts: readonly Sums[];
  readonly whole: Sums;
}

export function withWhole(parts: readonly Sums[]): SummedParts {
  return { parts, whole: mergeSums(parts) };
}

/** Where the subtraction cannot be trusted, the other parts are added up instead: no row is read again. */
export function sumsWithout(
  { parts, whole }: SummedParts,
  part: number,
): { sums: Sums; recomputed: boolean } {
  const sums = subtractSums(whole, parts[part]);
  return { sums: sums ?? mergeSums(parts.filter((_, other) => other !== part)), recomputed: !sums };
}
