// The kernels of Parodi and Reimherr (2018) on [0, 1], and the eigenfunctions that FLAME expands a response in.
import { type CurvePart, DataError, type Matrix } from "@foldwise/core";
import { basisCoefficients, bsplineBasis, quadratureWeights } from "@foldwise/functional";
import { domainOf, fpcaOfCovariance } from "@foldwise/functional/toolkit";
import { zeros } from "@foldwise/linalg";
import type { Block } from "../../design/blocks.js";
import { responseBlock } from "../../design/orthonormal-blocks.js";

export type FlameKernel = "sobolev" | "gaussian" | "exponential" | "periodic";

/** The eigenproblem costs the cube of this. */
const MOST_POINTS = 2000;

/** Each for s ≤ t. */
export const KERNELS: Record<FlameKernel, (s: number, t: number, scale: number, period: number) => number> = {
  // σ·cosh(σ(1 − t))·cosh(σs)/sinh σ, with every exponent at most 0.
  sobolev: (s, t, scale) =>
    (scale *
      Math.exp(scale * (s - t)) *
      (1 + Math.exp(-2 * scale * (1 - t))) *
      (1 + Math.exp(-2 * scale * s))) /
    (-2 * Math.expm1(-2 * scale)),
  gaussian: (s, t, scale) => Math.exp(-scale * (t - s) ** 2),
  exponential: (s, t, scale) => Math.exp(-scale * (t - s)),
  periodic: (s, t, scale, period) =>
    scale ** 2 * Math.exp((-2 / scale) * Math.sin((Math.PI * (t - s)) / period) ** 2),
};

export interface KernelChoice {
  readonly kernel: FlameKernel;
  readonly scale: number;
  /** In the axis's unit. Default: the axis's length and one mean step, so that the first point follows the last. */
  readonly period?: number;
  readonly varianceShare: number;
  readonly maxBasisSize: number;
}

/** The cubic spline through values on a grid, with no knot at its second point or its last but one. */
function interpolating(part: CurvePart, values: Matrix): Block {
  const rising = [...part.axis.slice().sort()];
  const degree = Math.min(3, part.size - 1);
  const ends = (at: number): number[] => Array(degree + 1).fill(at);
  const basis = bsplineBasis({
    degree,
    knots: [...ends(rising[0]), ...rising.slice(2, -2), ...ends(rising[part.size - 1])],
  });
  return responseBlock(part, basis, basisCoefficients(basis, part.axis, values));
}

/** The eigenvalues are the integral operator's, so they do not grow with the grid. */
export function kernelBlock(
  part: CurvePart,
  choice: KernelChoice,
): { block: Block; eigenvalues: Float64Array } {
  const { axis, size } = part;
  if (size > MOST_POINTS)
    throw new DataError(`it has ${size} points, and at most ${MOST_POINTS} are allowed. Bin or thin it.`);
  const [low, high] = domainOf(axis);
  const times = axis.map((at) => (at - low) / (high - low));
  const period = choice.period === undefined ? size / (size - 1) : choice.period / (high - low);
  const matrix = zeros(size, size);
  for (let i = 0; i < size; i++) {
    for (let l = 0; l <= i; l++) {
      const value = KERNELS[choice.kernel](
        Math.min(times[i], times[l]),
        Math.max(times[i], times[l]),
        choice.scale,
        period,
      );
      matrix.data[i * size + l] = value;
      matrix.data[l * size + i] = value;
    }
  }
  const quadrature = quadratureWeights(times);
  const { values, functions } = fpcaOfCovariance(matrix, {
    quadrature,
    share: choice.varianceShare,
    components: choice.maxBasisSize,
  });
  return { block: interpolating(part, functions), eigenvalues: values };
}
