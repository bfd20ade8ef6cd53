import type { Backend } from "@foldwise/linalg";
import type { Progress } from "../progress.js";
import type { Labels } from "./data.js";

/** Its labels are of the variables that the estimator sees, after the steps. */
export interface FitContext extends Labels {
  /** The length of the path to fit, as `maxComponents` settled it. */
  readonly maxComponents: number;
  readonly backend: Backend;
  /** The fit becomes a model, so its best count is wanted. A fold scores the whole path and has no use for that. */
  readonly final?: boolean;
  /** Call it between pieces of a long fit. It throws if the caller has cancelled. */
  readonly progress?: (progress: Progress) => void;
}
