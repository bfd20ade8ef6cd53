// Fits that would not fit in memory, or would take hours, are refused before they begin.
import { SettingError } from "@foldwise/core";
import type { ChainSettings } from "./settings.js";

/** 2 GB. */
const MOST_VALUES = 2 ** 28;
/** An hour or two on one core. */
const MOST_OPERATIONS = 1e13;

export function checkStorage(quantities: number, draws: number): void {
  if (quantities * draws <= MOST_VALUES) return;
  throw new SettingError(
    `${draws} draws of ${quantities} values exceed the limit of ${MOST_VALUES} numbers; keep ${Math.floor(MOST_VALUES / quantities)} draws or fewer in all.`,
  );
}

/** `operations` is a rough count for each of `count` rounds. `advice` follows "Run fewer, or". */
export function checkWork(count: number, rounds: string, operations: number, advice: string): void {
  if (count * operations <= MOST_OPERATIONS) return;
  throw new SettingError(
    `${count} ${rounds} would take hours on these data; at most ${Math.floor(MOST_OPERATIONS / operations)} are allowed. Run fewer, or ${advice}.`,
  );
}

export function checkSweeps(
  { chains, burnIn, draws, thinning }: ChainSettings,
  operations: number,
  advice: string,
): void {
  checkWork(
    chains * (burnIn + draws * thinning),
    "sweeps, from chains × (burnIn + draws × thinning),",
    operations,
    advice,
  );
}
