// ADMM on some of the predictors. Each one's coefficients b are split twice, as [b; c·Lᵀb], so that the lasso
// thresholds the first copy and the group penalty shrinks the second.

import { DataError } from "@foldwise/core";
import { zeros } from "@foldwise/linalg";
import { cholesky, copyOf, softThreshold, solveFactored } from "@foldwise/linalg/toolkit";
import { groupNorm, shrinkGroup } from "../../solver/proximal.js";
import { type Admm, type AdmmProblem, createAdmm, type Proximal } from "../admm.js";
import { addBlock, type SparseProblem } from "./problem.js";
import type { SmoothNorm } from "./smooth-norm.js";

/** One for each predictor; infinite for one that is left out. */
export interface Thresholds {
  readonly lasso: Float64Array;
  readonly group: Float64Array;
}

export interface Splits {
  readonly admm: Admm;
  /** Where each member's two copies start in z. */
  readonly starts: ReadonlyMap<number, number>;
  proximal(thresholds: Thresholds): Proximal;
  /** Writes a member's coefficients, with their exact zeros, and the subgradient of its lasso term. */
  read(j: number, b: Float64Array, subgradient: Float64Array, negligible: number): void;
}

/** Starts where `earlier`, which has some of the same members, stands. */
export function createSplits(
  { design, gram }: SparseProblem,
  norms: readonly SmoothNorm[],
  members: readonly number[],
  earlier: Splits | null,
): Splits {
  const features: number[] = [];
  const blocks = members.map((j) => {
    const at = features.length;
    for (let k = design.offsets[j]; k < design.offsets[j + 1]; k++) features.push(k);
    return { j, at, norm: norms[j], size: norms[j].size };
  });
  const width = features.length;
  const own = zeros(width, width);
  for (let i = 0; i < width; i++) {
    for (let k = 0; k <= i; k++) own.data[i * width + k] = gram.data[features[i] * gram.rows + features[k]];
  }
  // Predictors of unequal variance need unequal ρ, which stretching their copies gives them.
  const stretches = blocks.map(({ at, size }) => {
    let sum = 0;
    for (let k = at; k < at + size; k++) sum += own.data[k * (width + 1)];
    return Math.sqrt(sum / size);
  });
  const problem: AdmmProblem = {
    linear: Float64Array.from(features, (k) => design.cross.data[k]),
    splitSize: 2 * width,
    split(b, out) {
      for (const [place, { at, size, norm }] of blocks.entries()) {
        for (let k = 0; k < size; k++) out[2 * at + k] = stretches[place] * b[at + k];
        norm.forward(b, at, stretches[place] * norm.balance, out, 2 * at + size);
      }
    },
    gather(z, out) {
      for (const [place, { at, size, norm }] of blocks.entries()) {
        for (let k = 0; k < size; k++) out[at + k] = stretches[place] * z[2 * at + k];
        norm.addBack(z, 2 * at + size, stretches[place] * norm.balance, out, at);
      }
    },
    factor(rho) {
      const system = copyOf(own);
      for (const [place, { at, size, norm }] of blocks.entries()) {
        const weight = rho * stretches[place] ** 2;
        for (let k = at; k < at + size; k++) system.data[k * (width + 1)] += weight;
        addBlock(system, at, weight * norm.balance ** 2, norm.matrix);
      }
      const factor = cholesky(system, design.backend);
      if (!factor) throw new DataError("the predictors are too nearly dependent for so small a penalty.");
      return (right, x) => {
        x.set(right);
        solveFactored(factor, x);
      };
    },
  };
  const admm = createAdmm(problem, earlier?.admm.rho() ?? 1);
  for (const { j, at, size } of blocks) {
    const from = earlier?.starts.get(j);
    if (!earlier || from === undefined) continue;
    admm.z.set(earlier.admm.z.subarray(from, from + 2 * size), 2 * at);
    admm.dual.set(earlier.admm.dual.subarray(from, from + 2 * size), 2 * at);
  }
  return {
    admm,
    starts: new Map(blocks.map(({ j, at }) => [j, 2 * at])),
    proximal:
      ({ lasso, group }) =>
      (z, step) => {
        for (const [place, { j, at, size, norm }] of blocks.entries()) {
          const reach = step / stretches[place];
          for (let k = 2 * at; k < 2 * at + size; k++) z[k] = softThreshold(z[k], reach * lasso[j]);
          shrinkGroup(z, 2 * at + size, size, (reach * group[j]) / norm.balance);
        }
      },
    read(j, b, subgradient, negligible) {
      const place = members.indexOf(j);
      const { at, size } = blocks[place];
      const dropped = groupNorm(admm.z, 2 * at + size, size) <= negligible;
      for (let k = 0; k < size; k++) {
        b[k] = dropped ? 0 : admm.z[2 * at + k] / stretches[place];
        subgradient[k] = admm.dual[2 * at + k] * stretches[place];
      }
    },
  };
}
