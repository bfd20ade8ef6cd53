import { DataError, SettingError } from "@foldwise/core";
import type { Matrix } from "@foldwise/linalg";
import { frobeniusNorm } from "../dual/batch.js";
import type { Kernel } from "./kernel.js";

/** 800 MB: a square kernel of 10 000 rows. */
export const MOST_ENTRIES = 1e8;

export function requireRoom(rows: number, columns: number, description: string): void {
  if (rows * columns <= MOST_ENTRIES) return;
  const landmarks = Math.min(500, Math.floor(MOST_ENTRIES / rows));
  throw new SettingError(
    `the kernel of ${description} would be ${rows} × ${columns} (${((8 * rows * columns) / 1e9).toFixed(1)} GB), and the limit ` +
      `is ${(8 * MOST_ENTRIES) / 1e9} GB. Use the rectangular form, direct-kernel-pls(landmarks=${landmarks}), whose kernel has one column a landmark.`,
  );
}

export function checkedNorm(values: Matrix, { name }: Kernel, sigma: number): number {
  const norm = frobeniusNorm(values);
  if (norm < 1e70) return norm;
  throw new DataError(
    `The kernel (${name}, sigma ${sigma}) has values too large to work with. Scale the spectra (scale: "x") or raise sigma.`,
  );
}
