import type { RestoreContext, StateReader } from "@foldwise/core";
import { type PathFitted, selectionFitted } from "../../shared/fitted.js";
import { readLinearModel } from "../../shared/linear-model.js";
import { savedPosition } from "../../shared/position.js";
import type { Layout } from "./define-tuned.js";

export function restoreLinear(
  saved: StateReader,
  { parts, responseParts }: Layout,
  context: RestoreContext,
): PathFitted {
  const options = { backend: context.backend, components: savedPosition(context) };
  return selectionFitted(readLinearModel(saved, parts, responseParts, context.maxComponents), options);
}
