// Degrees of freedom, tr(∂ŷ/∂y), of PLS1 (Krämer and Braun, 2007), in the kernel's eigenbasis. There the residual
// is ρ(λ)∘z and score k is πₖ(λ)∘z, for polynomials ρ and πₖ. Differentiating Σⱼ zⱼ²·ρⱼ·πₖⱼ = 0 gives
// ∂ŷ/∂y = diag(1 − ρ) + 2·Σₖ (πₖ∘z)(πₖ∘ρ∘z)ᵀ: O(n) a score, where the paper's recursion takes O(n³).
import { type Matrix, rowOf, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { EXHAUSTED_BELOW } from "../dual/run.js";
import type { Spectrum } from "./spectrum.js";

/** Entry a − 1 is for a components. Counts past the last that the data support repeat it. */
export interface Freedom {
  /** Without the intercept's 1. They need not grow with the count, nor exceed it. */
  readonly degrees: Float64Array;
  /** Σw·(y − ŷ)² over the training rows, with weights of mean 1. */
  readonly residualSquares: Float64Array;
}

export function degreesOfFreedom({ values, coordinates, total }: Spectrum, components: number): Freedom {
  const size = values.length;
  const largest = Math.max(values[0], -values[size - 1]);
  const masses = coordinates.map((z) => z ** 2 / total);
  const outside = Math.max(0, 1 - masses.reduce((sum, mass) => sum + mass, 0));
  const residual = new Float64Array(size).fill(1);
  const leverages = new Float64Array(size);
  const polynomials = zeros(components, size);
  const degrees = new Float64Array(components);
  const residualSquares = new Float64Array(components).fill(total);
  for (let a = 0; a < components; a++) {
    const polynomial = rowOf(polynomials, a);
    for (let j = 0; j < size; j++) polynomial[j] = (values[j] / largest) * residual[j];
    if (!orthonormalise(polynomials, a, masses)) break;
    addScaled(residual, 0, -inner(polynomial, residual, masses), polynomial, 0, size);
    let trace = 0;
    for (let j = 0; j < size; j++) {
      leverages[j] += masses[j] * polynomial[j] ** 2;
      trace += 1 - residual[j] + 2 * residual[j] * leverages[j];
    }
    degrees.fill(trace, a);
    residualSquares.fill(total * (outside + inner(residual, residual, masses)), a);
  }
  return { degrees, residualSquares };
}

function inner(a: Float64Array, b: Float64Array, masses: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < masses.length; j++) sum += masses[j] * a[j] * b[j];
  return sum;
}

/** False if nothing but rounding is left of the row. */
function orthonormalise(polynomials: Matrix, row: number, masses: Float64Array): boolean {
  const polynomial = rowOf(polynomials, row);
  for (let step = 0; step < 2 * row; step++) {
    const earlier = rowOf(polynomials, step % row);
    addScaled(polynomial, 0, -inner(polynomial, earlier, masses), earlier, 0, masses.length);
  }
  const length = Math.sqrt(inner(polynomial, polynomial, masses));
  for (let j = 0; j < masses.length; j++) polynomial[j] /= length;
  return length > EXHAUSTED_BELOW;
}
