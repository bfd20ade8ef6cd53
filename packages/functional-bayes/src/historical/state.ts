import type { Matrix } from "@foldwise/core";
import type { InverseGamma } from "../posterior/inverse-gamma.js";

/** A group is one row of B within one packet of Y, and has the index packet·p + row. */
export interface Priors {
  /** Of each column's noise variance. */
  readonly noise: readonly InverseGamma[];
  /** Of each group's slab variance. */
  readonly slabs: readonly InverseGamma[];
  /** The two parameters of the beta law of each group's inclusion probability. */
  readonly inclusion: readonly (readonly [number, number])[];
}

export interface State {
  /** Bᵀ, K × p. A cell is included where it is not 0. */
  readonly coefficients: Matrix;
  /** σ² for each column. */
  readonly noise: Float64Array;
  /** τ and π for each group. */
  readonly slabs: Float64Array;
  readonly inclusion: Float64Array;
}

export function copyState({ coefficients, noise, slabs, inclusion }: State): State {
  return {
    coefficients: { ...coefficients, data: coefficients.data.slice() },
    noise: noise.slice(),
    slabs: slabs.slice(),
    inclusion: inclusion.slice(),
  };
}
