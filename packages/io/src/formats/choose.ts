import { DataError, SettingError, type Warning } from "@foldwise/core";
import { listOf, quote } from "../messages.js";

export interface Candidate {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
}

/** The largest of a file's sheets or variables. A rival of like width earns a warning, and a tie an error. */
export function chooseLargest<T extends Candidate>(
  file: string,
  candidates: readonly T[],
  flag: "sheet" | "variable",
): { chosen: T; warnings: Warning[] } {
  const size = ({ rows, columns }: Candidate) => rows * columns;
  const [chosen, ...others] = candidates.toSorted((a, b) => size(b) - size(a));
  if (!chosen) throw new DataError(`${file}: it has no ${flag} with a table of numbers.`);
  const rivals = others.filter(({ columns }) => columns > chosen.columns / 2);
  if (rivals.length === 0) return { chosen, warnings: [] };
  const names = rivals.map(({ name }) => name);
  if (size(rivals[0]) === size(chosen))
    throw new DataError(
      `${file}: several ${flag}s could be meant: ${listOf([chosen.name, ...names])}. Pick one with --${flag}.`,
    );
  const message = `${file}: read the largest ${flag}, ${quote(chosen.name)}, and not ${listOf(names, 5)}. Pick another with --${flag}.`;
  return { chosen, warnings: [{ code: "LARGEST_CHOSEN", message }] };
}

/** All of a file's spectra, or only number `block`. */
export function chooseBlock<T>(file: string, blocks: readonly T[], block: number | undefined): readonly T[] {
  if (block === undefined) return blocks;
  if (block <= blocks.length) return [blocks[block - 1]];
  throw new SettingError(`--block must be 1 to ${blocks.length} for ${file}; received ${block}.`);
}
