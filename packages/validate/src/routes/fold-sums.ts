import type { Matrix, Sums } from "@foldwise/core";
import { createScratch } from "@foldwise/linalg/toolkit";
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

const scatters = createScratch();

/** Room for a training set's scatter, which is needed only until its moments are made. */
export function spareScatter({ scatter }: Sums): Matrix {
  return scatters(scatter.rows, scatter.columns);
}

/** Where the subtraction cannot be trusted, the other parts are added up instead: no row is read again. */
export function sumsWithout(
  { parts, whole }: SummedParts,
  part: number,
): { sums: Sums; recomputed: boolean } {
  const sums = subtractSums(whole, parts[part], spareScatter(whole));
  return { sums: sums ?? mergeSums(parts.filter((_, other) => other !== part)), recomputed: !sums };
}
