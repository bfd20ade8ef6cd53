// Whether a term's smoothness is set by its penalty, as it should be, or by the size of its basis.
import { findPart, type Layout } from "../terms/layout.js";
import { MOST_FIXED } from "../terms/margins.js";
import { MOST_BASIS_SIZE, type TermSpec, termName } from "../terms/spec.js";
import type { Spline } from "../terms/spline.js";
import { directionsOf, type FixedTerm, type Margin } from "../terms/term.js";
import type { Setup } from "./problem.js";

/** Of one spline of a fixed term. */
export interface BasisUse {
  readonly term: string;
  readonly setting: "basisSize" | "responseBasisSize";
  readonly size: number;
  /** The degrees of freedom of a function in the rougher half of the basis, on average: from 0 to 1. */
  readonly roughShare: number;
  /** The size is not a default. */
  readonly given: boolean;
  /** The next size to try, if there is one. */
  readonly larger: number | undefined;
}

/** A spline, and the number of B-splines beyond which the data could not tell more apart. */
interface Direction {
  readonly spline: Spline;
  readonly points: number;
}

/** In the order of `directionsOf`; undefined for a direction that is no spline. */
function splinesOf(layout: Layout, margin: Margin): (Direction | undefined)[] {
  const points = Number.POSITIVE_INFINITY;
  if (margin.kind === "spline") return [{ spline: margin.spline, points }];
  if (margin.kind !== "integral") return [undefined];
  const part = findPart(layout, margin.predictor);
  const [low, high] = margin.along.basis.domain;
  const inside = part.kind === "curve" ? part.axis.filter((at) => at >= low && at <= high).length : 0;
  const along = { spline: margin.along, points: inside };
  return margin.values ? [{ spline: margin.values, points }, along] : [along];
}

/** For each index of a term's coefficients: each function's largest share, over the other indices. */
function sharesByDirection({ margins, axis }: FixedTerm, shares: Float64Array): Float64Array[] {
  const lengths = [...margins.flatMap(directionsOf), axis.roughness].map(({ length }) => length);
  let stride = lengths.reduce((count, length) => count * length, 1);
  const skipped = stride - shares.length;
  return lengths.map((length) => {
    stride /= length;
    const largest = new Float64Array(length);
    for (const [k, share] of shares.entries()) {
      const index = Math.floor((skipped + k) / stride) % length;
      largest[index] = Math.max(largest[index], share);
    }
    return largest;
  });
}

/**
 * Only a term with one spline has a larger size to try, since a product of splines soon costs too much. One with a given
 * penalty has none, because a penalty's meaning depends on the size.
 */
export function basisUses({ layout, specs, placement }: Setup, shares: Float64Array): BasisUse[] {
  return placement.fixed.flatMap(({ term, start, size: coefficients }) => {
    const spec = specs.find((one) => termName(one) === term.name) as TermSpec;
    const alongResponse = { spline: term.axis, points: layout.response.size };
    const directions = [
      ...term.margins.flatMap((margin) => splinesOf(layout, margin)),
      term.axis.basis.size > 1 ? alongResponse : undefined,
    ];
    const used = sharesByDirection(term, shares.subarray(start, start + coefficients));
    const mayGrow = directions.filter(Boolean).length === 1 && spec.penalty === undefined;
    return directions.flatMap((direction, d): BasisUse[] => {
      if (!direction || direction.spline.basis.size >= direction.points) return [];
      const { size } = direction.spline.basis;
      const rough = used[d].subarray(Math.ceil(used[d].length / 2));
      const larger = Math.min(2 * size, direction.points, MOST_BASIS_SIZE);
      const fits = placement.fixedSize + 2 * coefficients <= MOST_FIXED;
      const setting = direction === alongResponse ? "responseBasisSize" : "basisSize";
      return [
        {
          term: term.name,
          setting,
          given: spec[setting] !== undefined,
          size,
          roughShare: rough.reduce((sum, share) => sum + share / rough.length, 0),
          larger: mayGrow && direction !== alongResponse && fits && larger > size ? larger : undefined,
        },
      ];
    });
  });
}
