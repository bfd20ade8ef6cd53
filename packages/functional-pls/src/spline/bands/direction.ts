// The sparse direction of SpaFunPLS (Guan, 2020, section 3.2.2), on [0, 1] cut into M equal intervals. The fSCAD
// penalty is replaced by its local quadratic approximation Q, so each round is one banded solve.
import { SettingError } from "@foldwise/core";
import type { BSplineBasis } from "@foldwise/functional";
import { type IntervalGram, intervalGrams } from "@foldwise/functional/toolkit";
import { type Matrix, zeros } from "@foldwise/linalg";
import { dot, factorBanded, solveBanded } from "@foldwise/linalg/toolkit";
import type { SpaFunPlsSettings } from "../types.js";

/** Cubic B-splines that meet on an interval. */
const WIDTH = 4;
/** SCAD's a: the penalty is flat beyond this many thresholds. */
const SCAD_REACH = 3.7;
/** An interval on which the direction's root mean square falls below this is set to 0 for good. */
const VANISHED = 1e-4;

export type DirectionSettings = Pick<
  SpaFunPlsSettings,
  "ridge" | "concavity" | "tolerance" | "maxIterations"
>;

export interface Direction {
  /** c, the spline coefficients. */
  readonly coefficients: Float64Array;
  readonly iterations: number;
  readonly converged: boolean;
}

export interface DirectionSolver {
  /** √(zᵀV₀⁻¹z): the length of the spline whose integrals against the basis are z. */
  length(z: Float64Array): number;
  /** For z = Uᵀr, which is not 0. `threshold` is SCAD's λ. */
  solve(z: Float64Array, roughness: number, threshold: number): Direction;
}

export function directionSolver(basis: BSplineBasis, settings: DirectionSettings): DirectionSolver {
  const { ridge, concavity, tolerance, maxIterations } = settings;
  const { size } = basis;
  const pieces = intervalGrams(basis);
  const [mass, curvature] = [pieces, intervalGrams(basis, { derivative: 2 })].map((grams) =>
    toBand(grams, size),
  );
  const massFactor = toBand(pieces, size);
  factorBanded(massFactor);
  const system = zeros(size, WIDTH);

  function project(z: Float64Array): { spline: Float64Array; length: number } {
    const spline = z.slice();
    solveBanded(massFactor, spline);
    return { spline, length: Math.sqrt(dot(z, 0, spline, 0, size)) };
  }

  /** Adds Q = (M/2)·Σ p′(u)/u·V₀ₗ, where u is the root mean square of c on interval l, and pins what has vanished. */
  function addPenalty(c: Float64Array, threshold: number, pinned: Uint8Array): void {
    for (const { first, gram } of pieces) {
      const u = Math.sqrt(pieces.length * Math.max(0, quadraticForm(gram.data, c, first)));
      const slope = u <= threshold ? threshold : (SCAD_REACH * threshold - u) / (SCAD_REACH - 1);
      if (!(slope > 0)) continue;
      if (u < VANISHED) pinned.fill(1, first, first + WIDTH);
      else addBlock(system, gram.data, first, (pieces.length * slope) / (2 * u));
    }
  }

  function solve(z: Float64Array, roughness: number, threshold: number): Direction {
    const { spline, length } = project(z);
    const c = spline.map((value) => value / length);
    const base = mass.data.map((value, at) => ridge * value + roughness * curvature.data[at]);
    const [x, pinned] = [new Float64Array(size), new Uint8Array(size)];
    for (let iterations = 1; iterations <= maxIterations; iterations++) {
      system.data.set(base);
      addPenalty(c, threshold, pinned);
      x.set(z);
      pin(system, x, pinned);
      if (!factorBanded(system))
        throw new SettingError(
          `roughness ${roughness} is too large beside ridge ${ridge} to solve for a direction.`,
        );
      solveBanded(system, x);
      // The data term (1 − κ)·zzᵀ, by the Sherman–Morrison formula.
      const gain = ((1 - concavity) * length) / (1 + (1 - concavity) * dot(z, 0, x, 0, size));
      let change = 0;
      let squares = 0;
      for (let k = 0; k < size; k++) {
        const step = gain * x[k] - c[k];
        change += step * step;
        squares += c[k] * c[k];
        c[k] = gain * x[k];
      }
      if (change <= tolerance ** 2 * squares) return { coefficients: c, iterations, converged: true };
    }
    return { coefficients: c, iterations: maxIterations, converged: false };
  }

  return { length: (z) => project(z).length, solve };
}

function toBand(grams: readonly IntervalGram[], size: number): Matrix {
  const band = zeros(size, WIDTH);
  for (const { first, gram } of grams) addBlock(band, gram.data, first, 1);
  return band;
}

function addBlock({ data }: Matrix, block: Float64Array, first: number, factor: number): void {
  for (let k = 0; k < WIDTH; k++) {
    for (let d = 0; d <= k; d++) data[(first + k) * WIDTH + d] += factor * block[k * WIDTH + k - d];
  }
}

function quadraticForm(block: Float64Array, c: Float64Array, first: number): number {
  let sum = 0;
  for (let k = 0; k < WIDTH; k++) {
    for (let l = 0; l < WIDTH; l++) sum += c[first + k] * block[k * WIDTH + l] * c[first + l];
  }
  return sum;
}

/** Replaces the equation of each pinned coefficient by xₖ = 0. */
function pin({ rows, data }: Matrix, right: Float64Array, pinned: Uint8Array): void {
  for (let k = 0; k < rows; k++) {
    if (!pinned[k]) continue;
    right[k] = 0;
    data[k * WIDTH] = 1;
    for (let d = 1; d < WIDTH; d++) {
      data[k * WIDTH + d] = 0;
      if (k + d < rows) data[(k + d) * WIDTH + d] = 0;
    }
  }
}
