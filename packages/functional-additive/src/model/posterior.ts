import { type Backend, DataError } from "@foldwise/core";
import { factorArrow } from "../arrow/factor.js";
import { invertArrow } from "../arrow/inverse.js";
import { type Arrow, cloneArrow, emptyArrow, withLinks } from "../arrow/matrix.js";
import type { Link } from "../arrow/pattern.js";
import { rotateArrow, rotateVector, transposed } from "../arrow/rotation.js";
import type { Density } from "../families/family.js";
import type { AdditiveSettings } from "../settings.js";
import { splineValues } from "../terms/spline.js";
import { type Placement, placeTerms } from "../terms/term.js";
import { rotationOf } from "../terms/to-design.js";
import type { Learned } from "./learned.js";

/** A fit made ready for use. Along the response, coefficients and covariance are those of the B-splines. */
export interface Posterior {
  readonly settings: AdditiveSettings;
  readonly learned: Learned;
  readonly placement: Placement;
  readonly density: Density;
  readonly backend: Backend;
  readonly coefficients: Float64Array;
  /** Among its entries are those between the levels of `links`, even if no training curve had both. */
  covariance(links?: readonly Link[]): Arrow;
}

export function posteriorOf(
  settings: AdditiveSettings,
  learned: Learned,
  density: Density,
  backend: Backend,
): Posterior {
  const placement = placeTerms(learned.terms);
  const back = transposed(rotationOf(placement));
  function invert(hessian: Arrow): Arrow {
    const factor = factorArrow(cloneArrow(hessian), backend);
    if (!factor)
      throw new DataError("The model's Hessian is not positive definite, so it gives no standard errors.");
    return rotateArrow(back, invertArrow(factor, emptyArrow(placement.fixedSize, hessian.pattern), backend));
  }
  let usual: Arrow | undefined;
  return {
    settings,
    learned,
    placement,
    density,
    backend,
    coefficients: rotateVector(back, learned.coefficients.slice()),
    covariance(links = []) {
      const { nodes } = learned.hessian.pattern;
      const fresh = links.filter(([first, second]) => !nodes[first].neighbours.has(second));
      if (fresh.length > 0) return invert(withLinks(learned.hessian, fresh));
      usual ??= invert(learned.hessian);
      return usual;
    },
  };
}

/** The prior variance of one level's curve at these positions. */
export function levelVariances(
  { learned }: Posterior,
  randomTerm: number,
  positions: ArrayLike<number>,
): Float64Array {
  const { rows, columns, data } = splineValues(learned.terms.random[randomTerm].axis, positions);
  const precisions = learned.levelPrecisions[randomTerm];
  return new Float64Array(rows).map((_, j) =>
    precisions.reduce((sum, precision, k) => sum + data[j * columns + k] ** 2 / precision, 0),
  );
}
