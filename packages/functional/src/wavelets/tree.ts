import { planStep, type Split, type Step } from "./step.js";
import type { WaveletBlock, WaveletBoundary } from "./types.js";

/** The workspace holds the coefficients, then the signal, then the nodes between them. */
export interface Tree {
  readonly size: number;
  readonly blocks: readonly WaveletBlock[];
  /** Parents before their children. */
  readonly splits: readonly Split[];
  readonly workspace: number;
}

/** The splits that lead to the given leaves, whose coefficients are laid out in the order given. */
export function planTree(
  length: number,
  taps: number,
  boundary: WaveletBoundary,
  leaves: readonly string[],
): Tree {
  const steps: Step[] = [];
  function stepAt(level: number): Step {
    steps[level] ??= planStep(level === 0 ? length : stepAt(level - 1).half, taps, boundary);
    return steps[level];
  }

  let workspace = 0;
  const blocks = leaves.map((path) => {
    const block = Object.freeze({ path, start: workspace, size: stepAt(path.length - 1).half });
    workspace += block.size;
    return block;
  });
  const size = workspace;
  const leafStarts = new Map(blocks.map(({ path, start }) => [path, start]));

  const splits: Split[] = [];
  function place(path: string): number {
    const leafStart = leafStarts.get(path);
    if (leafStart !== undefined) return leafStart;
    const step = stepAt(path.length);
    const signalAt = workspace;
    workspace += step.points;
    splits.push({ step, signalAt, lowAt: place(`${path}a`), highAt: place(`${path}d`) });
    return signalAt;
  }
  place("");
  return { size, blocks: Object.freeze(blocks), splits: splits.reverse(), workspace };
}
