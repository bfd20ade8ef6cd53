import { SettingError } from "@foldwise/core";
import { rowOf } from "@foldwise/linalg";
import { contrastEigenbasis, type Eigenbasis, risingEigenbasis } from "./spline.js";

const ROUNDING = 1e-10;

/** If its rows sum to 0, as a neighbourhood's do, a common shift is left to the intercept and the levels sum to 0. */
export function precisionEigenbasis(entries: readonly number[], size: number): Eigenbasis {
  const matrix = { rows: size, columns: size, data: Float64Array.from(entries) };
  const noise = ROUNDING * entries.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
  if (noise === 0) throw new SettingError("precision must not be all 0.");
  let shiftIsFree = true;
  for (let i = 0; i < size; i++) {
    const row = rowOf(matrix, i);
    const j = row.findIndex((value, k) => Math.abs(value - entries[k * size + i]) > noise);
    if (j >= 0)
      throw new SettingError(
        `precision must be symmetric, but row ${i + 1} has ${row[j]} in column ${j + 1} and row ${j + 1} has ${entries[j * size + i]} in column ${i + 1}.`,
      );
    shiftIsFree &&= Math.abs(row.reduce((sum, value) => sum + value, 0)) <= noise;
  }
  const { vectors, roughness } = shiftIsFree ? contrastEigenbasis(matrix) : risingEigenbasis(matrix);
  if (roughness[0] < -noise)
    throw new SettingError(`precision must have no negative eigenvalue; it has ${roughness[0]}.`);
  return { vectors, roughness: roughness.map((value) => (value > noise ? value : 0)) };
}
