/** Density ∝ x^(−shape − 1)·exp(−scale/x). */
export interface InverseGamma {
  readonly shape: number;
  readonly scale: number;
}
