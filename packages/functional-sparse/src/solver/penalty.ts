/**
 * With the design's products, the problem is to minimise over B (P × K)
 *
 *   ½‖Y − ZB‖² + ½Σ roughnessᵢ·Bᵢₖ² + Σⱼ weightⱼ·(lasso·‖Bⱼ‖ + ½·ridge·‖Bⱼ‖²),   ‖Bⱼ‖² = Σ (Bᵢₖ/stretchₖ)².
 */
export interface Penalty {
  /** lasso / (lasso + ridge), above 0 and up to 1. */
  readonly lassoShare: number;
  /** One for each group. Default: ones. */
  readonly weights?: Float64Array;
  /** One for each feature. Default: zeros. */
  readonly roughness?: Float64Array;
  /** One for each response feature: the roots of a kernel's eigenvalues. Default: ones. */
  readonly stretch?: Float64Array;
}

/** One point of a path. */
export interface Level {
  readonly lasso: number;
  readonly ridge: number;
  /** The breach of the optimality conditions that is allowed, in the gradient's units. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** Called now and then, so that a slow solve can be cancelled. */
  readonly pulse?: () => void;
}

/** Improves the coefficients of a working set in place, and returns the iterations that it took: 1 or more. */
export type Improve = (level: Level) => number;
