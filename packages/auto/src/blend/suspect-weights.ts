import type { DataSet } from "@foldwise/core";
import { rowOf } from "@foldwise/linalg";
import type { Suspect } from "../types.js";
import type { SuspectSettings } from "./types.js";

const checksumOf = ({ x }: DataSet, row: number): number =>
  rowOf(x, row).reduce((sum, value) => sum + value, 0);

export function lightened(data: DataSet, suspects: readonly Pick<Suspect, "row" | "weight">[]): DataSet {
  if (suspects.length === 0) return data;
  const weights = data.weights?.slice() ?? new Float64Array(data.y.rows).fill(1);
  for (const { row, weight } of suspects) weights[row] *= weight;
  return { ...data, weights };
}

export function suspectSetting(
  { row, ...suspect }: Suspect,
  response: number,
  data: DataSet,
): SuspectSettings {
  return { response, ...suspect, checksum: checksumOf(data, row) };
}

/** `data` has the one response that the suspects are of. */
export function withSuspectsLightened(data: DataSet, suspects: readonly SuspectSettings[]): DataSet {
  const found = Array.from(data.y.data).flatMap((value, row) => {
    const own = suspects.find(
      ({ measured, checksum }) => measured === value && checksum === checksumOf(data, row),
    );
    return own ? [{ row, weight: own.weight }] : [];
  });
  return lightened(data, found);
}
