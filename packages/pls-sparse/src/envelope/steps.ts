import { spreadColumns } from "../shared/dense.js";
import { regressOn } from "../shared/project.js";
import type { Details, Path, Step } from "../shared/recipe.js";
import type { Training } from "../shared/training.js";
import { toPath } from "../shared/warnings.js";
import type { Envelope } from "./estimate.js";
import type { Geometry } from "./geometry.js";

/** Regresses on each envelope in turn. Constant variables come back in, as zeros. */
export function envelopePath(
  training: Training,
  { varying }: Geometry,
  envelopes: readonly (Envelope & { readonly penalty?: number })[],
  count: number,
): Path {
  const steps: Step[] = [];
  for (const { basis: compact, ...details } of envelopes) {
    const basis = spreadColumns(compact, varying, training.cross.columns);
    const fit = regressOn(training, basis);
    if (!fit) break;
    steps.push({ slopes: fit.slopes, basis, details: details as Details });
  }
  return toPath(steps, count);
}
