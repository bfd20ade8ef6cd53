import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { blasBackend } from "@foldwise/linalg-blas";

export const inRepository = (path: string): string =>
  fileURLToPath(new URL(`../../../${path}`, import.meta.url));
export const CLI = inRepository("apps/cli/bin/foldwise.js");
export const TECATOR = inRepository("apps/examples/data/tecator.csv");

export interface Context {
  readonly python: string;
  /** The folder that holds data/, with the published data sets. */
  readonly data: string;
  /** Scratch space for the inputs. */
  readonly folder: string;
  /** Runs of anything that takes seconds rather than minutes; the median counts. */
  readonly runs: number;
  readonly only: readonly string[];
}

export interface Job {
  readonly x: string;
  readonly y: string;
  readonly components: number;
  readonly folds: number | "loo";
  readonly scale: boolean;
  readonly backend: string;
  readonly route?: string;
}

/** What every contestant prints. rmsecv[a][m] is for a + 1 components. */
export interface Timing {
  readonly seconds: number;
  readonly rmsecv: number[][];
  readonly route?: string;
}

const LONG_SECONDS = 15;

export function median<T>(runs: number, run: () => T, secondsOf: (result: T) => number): T {
  const results = [run()];
  while (results.length < runs && secondsOf(results[0]) < LONG_SECONDS) results.push(run());
  return results.sort((a, b) => secondsOf(a) - secondsOf(b))[results.length >> 1];
}

export function timeProgram(runs: number, program: string, words: readonly (string | number)[]): Timing {
  const run = (): Timing =>
    JSON.parse(
      execFileSync(program, words.map(String), { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }),
    );
  return median(runs, run, ({ seconds }) => seconds);
}

export function timeFoldwise(runs: number, job: Job): Timing {
  return timeProgram(runs, process.execPath, [
    inRepository("tooling/bench/dist/foldwise-run.js"),
    JSON.stringify(job),
  ]);
}

export function secondsOf(runs: number, action: () => unknown): number {
  const run = (): number => {
    const started = performance.now();
    action();
    return (performance.now() - started) / 1000;
  };
  return median(runs, run, (seconds) => seconds);
}

/** A whole Node process, from start to exit. */
export function wallSeconds(runs: number, words: readonly string[]): number {
  return secondsOf(runs, () => execFileSync(process.execPath, words, { stdio: "ignore" }));
}

export function succeeds(program: string, ...words: string[]): boolean {
  return spawnSync(program, words).status === 0;
}

export function backendNames(): string[] {
  try {
    return ["wasm", blasBackend().name];
  } catch {
    return ["wasm"];
  }
}

/** The largest relative difference of two answers. */
export function difference(ours: Pick<Timing, "rmsecv">, theirs: Pick<Timing, "rmsecv">): number {
  const [a, b] = [ours.rmsecv.flat(), theirs.rmsecv.flat()];
  return a.length === b.length ? Math.max(...a.map((value, i) => Math.abs(value / b[i] - 1))) : Number.NaN;
}

/** A difference above 1e-7 fails the whole benchmark. */
export function agreement(ours: Pick<Timing, "rmsecv">, theirs: Pick<Timing, "rmsecv">): string {
  const worst = difference(ours, theirs);
  if (worst <= 1e-7) return worst.toExponential(0);
  process.exitCode = 1;
  return `DISAGREES: ${worst.toExponential(1)}`;
}

export const seconds = (value: number): string => `${Number(value.toPrecision(3))} s`;
export const times = (ratio: number): string => `${Number(ratio.toPrecision(3))}×`;

/** Prints a Markdown table's head, and returns what prints each row as it is measured. */
export function startTable(
  title: string,
  headings: readonly string[],
): (...cells: (string | number)[]) => void {
  const row = (...cells: (string | number)[]): void => console.log(`| ${cells.join(" | ")} |`);
  console.log(`\n## ${title}\n`);
  row(...headings);
  console.log(`|${"---|".repeat(headings.length)}`);
  return row;
}

export async function medianOf<T>(
  runs: number,
  run: () => Promise<T>,
  secondsOf: (result: T) => number,
): Promise<T> {
  const results = [await run()];
  while (results.length < runs && secondsOf(results[0]) < LONG_SECONDS / 3) results.push(await run());
  return results.sort((a, b) => secondsOf(a) - secondsOf(b))[results.length >> 1];
}
