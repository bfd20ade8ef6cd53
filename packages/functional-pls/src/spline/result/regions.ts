// Where a spline is not 0, and how to make it 0 outside given bands.
import { type BSplineBasis, basisCurve, bsplineBasis, type Curve } from "@foldwise/functional";

export interface Region {
  readonly from: number;
  readonly to: number;
}

function merged(regions: readonly Region[]): Region[] {
  const joined: Region[] = [];
  for (const { from, to } of regions) {
    const last = joined.at(-1);
    if (last && from <= last.to) joined[joined.length - 1] = { from: last.from, to };
    else joined.push({ from, to });
  }
  return joined;
}

/** The supports of the B-splines whose coefficients are not 0. */
export function supportOf({ basis, coefficients }: Curve): Region[] {
  const { knots, degree } = basis as BSplineBasis;
  const supports = Array.from(coefficients, (_, k) => ({ from: knots[k], to: knots[k + degree + 1] }));
  return merged(supports.filter((_, k) => coefficients[k] !== 0));
}

/** Each active point stands for the axis up to halfway to its neighbours, as it does in the trapezoid rule. */
export function bandsOf(axis: Float64Array, active: ArrayLike<number>): Region[] {
  const cells = Array.from(axis, (at, j) => {
    const ends = [axis[j - 1] ?? at, axis[j + 1] ?? at].map((neighbour) => (at + neighbour) / 2);
    return { from: Math.min(...ends), to: Math.max(...ends) };
  });
  return merged(cells.filter((_, j) => active[j]).sort((a, b) => a.from - b.from));
}

/** The spline inside the bands and exactly 0 outside: a spline again, with a full set of knots at each edge. */
export function restrictSpline(basis: BSplineBasis, given: Float64Array, bands: readonly Region[]): Curve {
  const { degree } = basis;
  const [knots, coefficients] = [Array.from(basis.knots), Array.from(given)];
  for (const edge of bands.flatMap(({ from, to }) => [from, to])) {
    const missing = degree + 1 - knots.filter((knot) => knot === edge).length;
    for (let i = 0; i < missing; i++) insertKnot(knots, coefficients, degree, edge);
  }
  const isInside = (k: number): boolean =>
    bands.some(({ from, to }) => knots[k] >= from && knots[k + degree + 1] <= to);
  return basisCurve(
    bsplineBasis({ knots, degree }),
    coefficients.map((value, k) => (isInside(k) ? value : 0)),
  );
}

/** Boehm's algorithm, in place, for a knot inside the domain. The function does not change. */
function insertKnot(knots: number[], coefficients: number[], degree: number, knot: number): void {
  const span = knots.findIndex((value) => value > knot) - 1;
  coefficients.splice(span, 0, coefficients[span]);
  for (let k = span; k > span - degree; k--) {
    const share = (knot - knots[k]) / (knots[k + degree] - knots[k]);
    coefficients[k] = share * coefficients[k] + (1 - share) * coefficients[k - 1];
  }
  knots.splice(span + 1, 0, knot);
}
