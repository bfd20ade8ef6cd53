import type { Matrix, Warning } from "@foldwise/core";
import type { Expansion } from "./dual/run.js";
import type { Selection } from "./freedom/criteria.js";
import type { InputMap } from "./kernels/inputs.js";
import type { Kernel } from "./kernels/kernel.js";

/** How the candidates fared. Inner folds score RMSECV over deviation. */
export interface Search {
  /** The widths that had a score, and each one's least. */
  readonly widths: Float64Array;
  readonly scores: Float64Array;
  /** The inner folds' score of each count or penalty, at the chosen width; empty under a criterion. */
  readonly path: Float64Array;
}

export interface KernelParts extends Expansion {
  readonly sigma: number | null;
  readonly penalty: number | null;
  readonly selection: Selection | null;
  readonly components?: number;
  readonly kernel: Kernel;
  readonly inputs: InputMap;
  /** s × K: the training spectra or the landmarks, as the kernel sees them. */
  readonly spectra: Matrix;
  /** Those are the training rows in their order, and no criterion's findings need saving with them. */
  readonly keepsAllRows?: boolean;
  readonly search: Search | null;
  readonly responses: number;
  readonly warnings: readonly Warning[];
}
