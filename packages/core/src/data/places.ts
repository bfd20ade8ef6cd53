import type { Spectra } from "../contracts/data.js";

/** `row 12 (sample "meat012")`, counting from 1 in the caller's own table. */
export function rowPlace(
  { samples, sourceRows }: Pick<Spectra, "samples" | "sourceRows">,
  row: number,
): string {
  const place = `row ${(sourceRows?.[row] ?? row) + 1}`;
  return samples ? `${place} (sample ${JSON.stringify(samples[row])})` : place;
}

/** `column 3 (854)`, with the axis value or the name if there is one. */
export function columnPlace(labels: ArrayLike<string | number> | null, column: number): string {
  return labels ? `column ${column + 1} (${labels[column]})` : `column ${column + 1}`;
}
