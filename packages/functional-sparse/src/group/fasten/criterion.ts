// Least squares on the predictors kept, and generalised cross-validation.
import { type Matrix, multiply } from "@foldwise/linalg";
import { eigenvalues, inner, tridiagonalise } from "@foldwise/linalg/toolkit";
import { type Design, gramOf, type Products } from "../../design/design.js";
import type { Solution } from "../../path/solution.js";
import { restrict } from "../../solver/restrict.js";
import { LEAST_RIDGE, solveRidge } from "../ridge/normal-equations.js";

/** What the criterion needs of one set of groups. Many penalties in a row keep the same set. */
export interface KeptSet {
  readonly groups: Int32Array;
  /** The least-squares coefficients. */
  refit(): Matrix;
  /** rss/(n − Kν)², with ν = Σe/(e + ridge) over the eigenvalues of the weighted Gram matrix; ∞ from Kν ≥ n on. */
  gcv(values: Matrix, ridge: number): number;
}

function keptSet(design: Design, groups: Int32Array, weightOf: (group: number) => number): KeptSet {
  const restricted = restrict(design, groups);
  const gram = gramOf(restricted);
  const products: Products = { ...restricted, gram };
  const { offsets, cross, backend } = products;
  const roots = new Float64Array(gram.rows);
  for (const [j, group] of groups.entries())
    roots.fill(Math.sqrt(weightOf(group)), offsets[j], offsets[j + 1]);
  const weighted = {
    ...gram,
    data: gram.data.map((value, at) => value / (roots[at % gram.rows] * roots[Math.floor(at / gram.rows)])),
  };
  const all = gram.rows > 0 ? eigenvalues(tridiagonalise(weighted)) : new Float64Array(0);
  const spectrum = all.filter((value) => value > 1e-12 * all[0]);
  let refit: Matrix | undefined;
  return {
    groups,
    refit() {
      refit ??= solveRidge(
        products,
        roots.map(() => LEAST_RIDGE),
      );
      return refit;
    },
    gcv(values, ridge) {
      const freedom = spectrum.reduce((sum, value) => sum + value / (value + ridge), 0);
      const spare = design.training.samples - cross.columns * freedom;
      const rss =
        design.responseVariance -
        2 * inner(values.data, cross.data) +
        inner(values.data, multiply(gram, values, { backend }).data);
      return spare > 0 ? Math.max(rss, 0) / spare ** 2 : Number.POSITIVE_INFINITY;
    },
  };
}

/** Remembers the last set. */
export function keptSets(
  design: Design,
  weightOf: (group: number) => number = () => 1,
): (solution: Solution) => KeptSet {
  let last: KeptSet | undefined;
  return ({ groups }) => {
    if (last?.groups.length !== groups.length || last.groups.some((group, i) => group !== groups[i]))
      last = keptSet(design, groups, weightOf);
    return last as KeptSet;
  };
}
