import { SettingError } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { checkDomain } from "../checks.js";
import { MOST_FUNCTIONS } from "./limits.js";

export interface EvenKnots {
  readonly domain: readonly [number, number];
  /** The number of functions: more than the degree. */
  readonly size: number;
  /**
   * "extended", the default, continues the even steps past both ends, so that all functions have one shape, as a
   * difference penalty assumes. "repeated" stacks the outer knots on the ends.
   */
  readonly ends?: "extended" | "repeated";
}

/** size + degree + 1 knots, of which number `degree` and number `size` are exactly the ends of the domain. */
export function evenKnots({ domain, size, ends = "extended" }: EvenKnots, degree: number): Float64Array {
  checkWithin("size", size, degree + 1, MOST_FUNCTIONS);
  checkDomain(domain);
  if (ends !== "extended" && ends !== "repeated")
    throw new SettingError(`ends must be one of extended, repeated; received ${ends}.`);
  const [low, high] = domain;
  const step = (high - low) / (size - degree);
  const outerStep = ends === "extended" ? step : 0;
  return new Float64Array(size + degree + 1).map((_, i) =>
    i >= size ? high + (i - size) * outerStep : low + (i - degree) * (i < degree ? outerStep : step),
  );
}

export function checkKnots(knots: Float64Array, degree: number): void {
  if (knots.length < 2 * degree + 2)
    throw new SettingError(
      `degree ${degree} needs ${2 * degree + 2} or more knots; received ${knots.length}.`,
    );
  for (const [i, knot] of knots.entries()) {
    if (!Number.isFinite(knot)) throw new SettingError(`knots must be finite; knot ${i + 1} is ${knot}.`);
    if (knot < knots[i - 1])
      throw new SettingError(`knots must not fall; knot ${i + 1} is ${knot}, after ${knots[i - 1]}.`);
    if (knot === knots[i - degree - 1])
      throw new SettingError(
        `a knot of degree ${degree} may occur ${degree + 1} times; ${knot} occurs more often.`,
      );
  }
  if (knots[degree] === knots[knots.length - degree - 1])
    throw new SettingError(`the knots leave no domain: it would start and end at ${knots[degree]}.`);
}
