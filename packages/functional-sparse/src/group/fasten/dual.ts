// FASTEN's dual augmented Lagrangian in cross-products. The dual variable is V = ZA − Y, and A is what is iterated on.
import { type Backend, type Matrix, multiply, selectRows, zeros } from "@foldwise/linalg";
import {
  addScaled,
  cholesky,
  dot,
  inner,
  invertFactored,
  range,
  solveFactored,
} from "@foldwise/linalg/toolkit";
import { shrinkGroup } from "../../solver/proximal.js";

/** One outer step's problem. Coefficients are P × K, so a group is one run of values. */
export interface Dual {
  readonly gram: Matrix;
  readonly cross: Matrix;
  readonly offsets: readonly number[];
  /** One for each group, its weight included. */
  readonly lassos: Float64Array;
  readonly ridges: Float64Array;
  /** The primal coefficients B, and the step σ of the augmentation. */
  readonly primal: Matrix;
  readonly step: number;
  readonly backend: Backend;
}

export interface DualPoint {
  readonly a: Matrix;
  /** G·A. */
  readonly image: Matrix;
  /** P = prox(B − σ(GA − C)), the next primal coefficients, and each group's norm there. */
  readonly prox: Matrix;
  readonly norms: Float64Array;
  /** ψ = ½⟨A, GA⟩ + Σ(1 + σ·ridgeⱼ)‖Pⱼ‖²/(2σ), whose gradient in A is G(A − P). */
  readonly value: number;
}

export const plus = (a: Matrix, factor: number, b: Matrix): Matrix => {
  const data = a.data.slice();
  addScaled(data, 0, factor, b.data, 0, data.length);
  return { ...a, data };
};

export function evaluateDual(
  { cross, offsets, lassos, ridges, primal, step }: Dual,
  a: Matrix,
  image: Matrix,
): DualPoint {
  const prox = plus(primal, step, plus(cross, -1, image));
  const { columns, data } = prox;
  const norms = lassos.map((lasso, j) =>
    shrinkGroup(
      data,
      offsets[j] * columns,
      (offsets[j + 1] - offsets[j]) * columns,
      step * lasso,
      step * ridges[j],
    ),
  );
  const value = norms.reduce(
    (sum, norm, j) => sum + ((1 + step * ridges[j]) * norm * norm) / (2 * step),
    inner(a.data, image.data) / 2,
  );
  return { a, image, prox, norms, value };
}

/**
 * Newton's step for A: P − A, plus M⁻¹·gradient on the r groups that P keeps. With uⱼ = Pⱼ/‖Pⱼ‖ and gⱼ = lassoⱼ/‖Pⱼ‖,
 *
 *   M = (G + diag(1/σ + ridgeⱼ + gⱼ)) ⊗ I − Σ gⱼ·uⱼuⱼᵀ.
 *
 * Woodbury's identity leaves one system in the kept features and one of order r, whatever the number of responses.
 * Should rounding spoil either, P − A alone is still a way down.
 */
export function newtonStep(dual: Dual, { a, prox, norms }: DualPoint, gradient: Matrix): Matrix {
  const { gram, offsets, lassos, ridges, step, backend } = dual;
  const direction = plus(prox, -1, a);
  const kept = [...norms.keys()].filter((j) => norms[j] > 0);
  const features = kept.flatMap((j) => [...range(offsets[j], offsets[j + 1])]);
  const owners = kept.flatMap((j, place) => Array<number>(offsets[j + 1] - offsets[j]).fill(place));
  const [size, columns] = [features.length, a.columns];
  if (size === 0) return direction;
  const system = zeros(size, size);
  const units = selectRows(prox, features);
  for (let i = 0; i < size; i++) {
    const j = kept[owners[i]];
    for (let l = 0; l <= i; l++)
      system.data[i * size + l] = gram.data[features[i] * gram.columns + features[l]];
    system.data[i * (size + 1)] += 1 / step + ridges[j] + lassos[j] / norms[j];
    for (let k = 0; k < columns; k++) units.data[i * columns + k] /= norms[j];
  }
  const factor = cholesky(system, backend);
  if (!factor) return direction;
  const inverse = invertFactored(factor, backend);
  const small = zeros(kept.length, kept.length);
  for (const [place, j] of kept.entries()) small.data[place * (kept.length + 1)] = norms[j] / lassos[j];
  backend.gemm(units, units, system, { transposeB: true });
  for (let i = 0, at = 0; i < size; i++) {
    for (let l = 0; l < size; l++, at++)
      small.data[owners[i] * kept.length + owners[l]] -= inverse.data[at] * system.data[at];
  }
  const smallFactor = cholesky(small, backend);
  if (!smallFactor) return direction;
  const side = selectRows(gradient, features);
  const plain = multiply(inverse, side, { backend });
  const along = new Float64Array(kept.length);
  for (let i = 0; i < size; i++)
    along[owners[i]] += dot(units.data, i * columns, plain.data, i * columns, columns);
  solveFactored(smallFactor, along);
  for (let i = 0; i < size; i++)
    addScaled(side.data, i * columns, along[owners[i]], units.data, i * columns, columns);
  const { data } = multiply(inverse, side, { backend });
  for (let i = 0; i < size; i++)
    addScaled(direction.data, features[i] * columns, 1, data, i * columns, columns);
  return direction;
}
