import { checkWithin } from "@foldwise/core/toolkit";
import { checkDomain } from "../checks.js";
import type { FourierBasis } from "./basis.js";
import { MOST_DENSE } from "./limits.js";
import { methodsOf } from "./methods.js";

export interface FourierOptions {
  /** One period. */
  readonly domain: readonly [number, number];
  /** The number of functions. An even number leaves the last sine without its cosine. */
  readonly size: number;
}

/** A constant, then sine and cosine of 1, 2, … cycles from the lower end, orthonormal on the domain. */
export function fourierBasis({ domain, size }: FourierOptions): FourierBasis {
  checkDomain(domain);
  checkWithin("size", size, 1, MOST_DENSE);
  const shape = { kind: "fourier", size, domain: Object.freeze([domain[0], domain[1]] as const) } as const;
  return Object.freeze({ ...shape, ...methodsOf(shape) });
}
