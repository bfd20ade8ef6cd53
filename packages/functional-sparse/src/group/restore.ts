import type { RestoreContext, StateReader } from "@foldwise/core";
import { type PathFitted, selectionFitted } from "../model/fitted.js";
import { readLinearModel } from "../model/linear-model.js";
import { savedPosition } from "../path/position.js";
import type { Layout } from "./define-group-method.js";

export function restoreLinear(
  saved: StateReader,
  { parts, responseParts }: Layout,
  context: RestoreContext,
): PathFitted {
  const options = { backend: context.backend, components: savedPosition(context) };
  return selectionFitted(readLinearModel(saved, parts, responseParts, context.maxComponents), options);
}
