// A basis need only be large enough. The marginal likelihood tells whether one of twice the size fits better.
import type { Warning } from "@foldwise/core";
import type { Learned } from "../model/learned.js";
import type { BasisUse } from "./basis-use.js";

export interface SizedFit {
  readonly learned: Learned;
  readonly uses: readonly BasisUse[];
}

/** Of `roughShare`. Above these a default size is tried doubled, a given one is, and one that cannot be is suspect. */
const [WORTH_TRYING, CROWDED, FULL] = [0.1, 0.5, 0.95];
/** The gain in log marginal likelihood that speaks for the larger basis. Its scale alone moves that by about 0.35. */
const LEAST_GAIN = 2;

/**
 * Doubles default bases, a term at a time, while that pays. A given size is kept, with a warning if doubling would pay.
 * A default basis that cannot be doubled gets the warning if its penalty hardly acts. `fit` takes sizes by the names of terms.
 */
export function growBases(fit: (sizes: ReadonlyMap<string, number>) => SizedFit): {
  learned: Learned;
  warnings: Warning[];
} {
  const sizes = new Map<string, number>();
  let best = fit(sizes);
  // The fit of a number is cheap, and a narrow peak in its slope can escape a coarse basis altogether.
  const alwaysTry = best.learned.layout.response.size === 1;
  function better({ term, larger }: BasisUse): SizedFit | undefined {
    if (!larger || !best.learned.converged) return undefined;
    const next = fit(new Map(sizes).set(term, larger));
    const gain = next.learned.logMarginalLikelihood - best.learned.logMarginalLikelihood;
    return next.learned.converged && gain > LEAST_GAIN ? next : undefined;
  }

  for (const first of best.uses) {
    if (first.given || !(alwaysTry || first.roughShare > WORTH_TRYING)) continue;
    for (let use: BasisUse | undefined = first; use?.larger; ) {
      const next = better(use);
      if (!next) break;
      sizes.set(first.term, use.larger);
      best = next;
      use = best.uses.find(({ term }) => term === first.term);
    }
  }
  const tooSmall = best.uses
    .filter((use) =>
      use.given ? use.roughShare > CROWDED && better(use) : !use.larger && use.roughShare > FULL,
    )
    .map(({ term, setting, size }) => `${term} (${setting} ${size})`);
  const message =
    `A basis may be too small, since the fit uses even its roughest functions: ${[...new Set(tooSmall)].join(", ")}. ` +
    "Raise that setting in terms, and see whether the fit changes.";
  return {
    learned: best.learned,
    warnings: tooSmall.length > 0 ? [{ code: "BASIS_TOO_SMALL", message }] : [],
  };
}
