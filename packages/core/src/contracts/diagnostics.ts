import type { Matrix } from "@foldwise/linalg";

/**
 * A components of the K preprocessed variables, with what the limits need to know of the training data. Those are
 * standardised, Z = (X − offset)·scale, and their scores T = Z·rotationsᵀ are uncorrelated. Sums over rows are weighted.
 */
export interface LatentSpace {
  readonly offset: Float64Array;
  /** 0 for a variable that takes no part. */
  readonly scale: Float64Array;
  /** Whether `offset` is the training mean, which costs a degree of freedom. */
  readonly centred: boolean;
  /** A × K each, with Z ≈ T·loadings. */
  readonly rotations: Matrix;
  readonly loadings: Matrix;
  /** tᵀt of each component, and trace(ZᵀZ). */
  readonly scoreSquares: Float64Array;
  readonly totalSquares: number;
  /** The training samples, whatever their scans, and Σwᵢ over the rows. */
  readonly samples: number;
  readonly weight: number;
  /** ‖EᵀE‖² / trace(EᵀE)² of the residual E, for each count from 0 to A. */
  concentration(): Float64Array;
  /** Optional, A × M: the share of each response's sum of squares that each component explains. */
  readonly yShares?: Matrix;
}

/** What a model measures distances in: its fit's own components, principal ones that were found for it, or nothing. */
export type ModelSpace =
  | (LatentSpace & {
      readonly kind: "own" | "principal";
      /** The share of `totalSquares` that each component explains. */
      readonly xShares: Float64Array;
    })
  | { readonly kind: "none"; readonly reason: string };

/** What a model can be asked for. */
export interface Offers {
  /** `diagnose`. If not, `space` gives the reason. */
  readonly distances: boolean;
  readonly coefficients: boolean;
  readonly importance: boolean;
  /** Its method recommends jackknife intervals for the coefficients. */
  readonly jackknife: boolean;
}

/** One value for each preprocessed variable. */
export interface VariableImportance {
  /** Variable importance in projection, whose squares average 1. */
  readonly vip: Float64Array;
  /** For one response only: the variable's sum of squares along the fitted response, over the rest of it. */
  readonly selectivityRatio?: Float64Array;
}

/** How unlike the training spectra some spectra are. Each list has one entry a spectrum. */
export interface Diagnosis {
  readonly space: "own" | "principal";
  /** The count asked for, or the number of principal components. */
  readonly components: number;
  readonly confidence: number;
  /** One row a spectrum, and one column for each of those components that the training data yielded. */
  readonly scores: Matrix;
  /** 1/n + T²/(n − 1), or T²/n if X is not centred: the hat value of a row of mean weight. */
  readonly leverage: Float64Array;
  /** Hotelling's T²: Σ score² / that score's training variance. */
  readonly t2: Float64Array;
  /** The sum of squares of what the components leave of the preprocessed, standardised spectrum. */
  readonly q: Float64Array;
  /** Null where the fit leaves too few degrees of freedom, and for leverage and T² with no components. */
  readonly limits: {
    readonly leverage: number | null;
    readonly t2: number | null;
    readonly q: number | null;
  };
  /** Which limits each spectrum exceeds. */
  readonly flags: readonly ("none" | "t2" | "q" | "both")[];
}
