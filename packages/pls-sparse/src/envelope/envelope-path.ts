import { spreadColumns } from "../algebra/dense.js";
import { regressOn } from "../algebra/regress-on.js";
import type { Training } from "../algebra/training-set.js";
import type { Details, Path, Step } from "../method/recipe.js";
import { toPath } from "../method/warnings.js";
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
