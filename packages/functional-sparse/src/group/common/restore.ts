import type { RestoreContext, StateReader } from "@foldwise/core";
import { selectionFitted } from "../../shared/fitted.js";
import { readLinearModel } from "../../shared/linear-model.js";
import type { Layout } from "./define-tuned.js";

export type PathFitted = ReturnType<typeof selectionFitted>;

export function restoreLinear(
  saved: StateReader,
  { parts, responseParts }: Layout,
  { maxComponents, components, backend }: RestoreContext,
): PathFitted {
  // Model 0 is the mean, which has no position on the path.
  const options = { backend, components: components || undefined };
  return selectionFitted(readLinearModel(saved, parts, responseParts, maxComponents), options);
}
