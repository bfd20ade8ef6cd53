import type { FitContext } from "@foldwise/core";

/** The context of a finished fit. `components` is the count that it uses by default, if not the highest. */
export interface PathContext extends FitContext {
  readonly components?: number;
}
