// The alternating direction method of multipliers for ½xᵀHx − cᵀx + g(z), subject to z = Ax.
import { dot } from "@foldwise/linalg/toolkit";
import { createAccelerator } from "../solver/anderson.js";

export interface AdmmProblem {
  /** c. */
  readonly linear: Float64Array;
  /** The length of z. */
  readonly splitSize: number;
  /** out = A·x. */
  split(x: Float64Array, out: Float64Array): void;
  /** out = Aᵀ·z. */
  gather(z: Float64Array, out: Float64Array): void;
  /** Factors H + ρAᵀA. ρ takes few values, and each is asked for once. */
  factor(rho: number): LinearSolve;
}

/** Writes the solution to `x`, which holds the one before. */
export type LinearSolve = (right: Float64Array, x: Float64Array) => void;

/** Overwrites z with the minimiser of step·g(·) + ½‖· − z‖². */
export type Proximal = (z: Float64Array, step: number) => void;

export interface AdmmLimits {
  /** For the primal and the dual residual, each relative to the terms that it is the difference of. */
  readonly tolerance: number;
  /** For the primal residual alone, if it must be smaller. */
  readonly primalTolerance?: number;
  readonly maxIterations: number;
  /** Called now and then, so that a long solve can be cancelled. */
  readonly pulse?: () => void;
}

export interface Admm {
  /** Holds exact zeros. A solve starts from `z` and `dual` as they stand, so a path is warm-started. */
  readonly z: Float64Array;
  /** Unscaled: after a solve it is a subgradient of g at z. */
  readonly dual: Float64Array;
  /** Whether both residuals met the tolerance. */
  solve(proximal: Proximal, limits: AdmmLimits): boolean;
  /** As the last solve left it. */
  rho(): number;
}

const RELAXATION = 1.6;
const CHECK_EVERY = 5;
const PULSE_EVERY = 200;
/** ρ moves by this factor when one residual is IMBALANCE times the other, and ever more rarely, so that it settles. */
const RHO_STEP = 4;
const IMBALANCE = 10;
const FIRST_BALANCE = 10;
const BALANCE_DELAY = 1.3;
const MOST_RHO_STEPS = 18;
const KEPT_FACTORS = 6;
/** Residuals this far below the size of the problem are rounding. */
const ROUNDING = 1e-14;

const length = (vector: Float64Array): number => Math.sqrt(dot(vector, 0, vector, 0, vector.length));

/** `firstRho` should be of the order of H's eigenvalues over AᵀA's. */
export function createAdmm(problem: AdmmProblem, firstRho: number): Admm {
  const { linear, splitSize } = problem;
  const [x, right] = [0, 1].map(() => new Float64Array(linear.length));
  // The whole state is point = z + dual/ρ, from which the proximal step recovers both.
  const [z, dual, point, image, ax, work] = [0, 1, 2, 3, 4, 5].map(() => new Float64Array(splitSize));
  const accelerator = createAccelerator(splitSize);
  const factors = new Map<number, LinearSolve>();
  const linearSize = length(linear);
  let level = 0;
  let rho = firstRho;

  function restart(): LinearSolve {
    rho = firstRho * RHO_STEP ** level;
    for (let i = 0; i < splitSize; i++) point[i] = z[i] + dual[i] / rho;
    accelerator.reset();
    const solve = factors.get(level) ?? problem.factor(rho);
    factors.delete(level);
    factors.set(level, solve);
    if (factors.size > KEPT_FACTORS) factors.delete(factors.keys().next().value as number);
    return solve;
  }

  /** One plain iteration, from `point` to `image`. */
  function iterate(proximal: Proximal, solve: LinearSolve): void {
    z.set(point);
    proximal(z, 1 / rho);
    for (let i = 0; i < splitSize; i++) work[i] = rho * (2 * z[i] - point[i]);
    problem.gather(work, right);
    for (let i = 0; i < right.length; i++) right[i] += linear[i];
    solve(right, x);
    problem.split(x, ax);
    for (let i = 0; i < splitSize; i++) image[i] = point[i] + RELAXATION * (ax[i] - z[i]);
  }

  /** Moves z and the dual on to `image`, and measures Ax − z and Hx − c + Aᵀ·dual there. */
  function residuals(proximal: Proximal): { primal: number; stationary: number } {
    for (let i = 0; i < splitSize; i++) work[i] = rho * (2 * z[i] - point[i] - ax[i]);
    z.set(image);
    proximal(z, 1 / rho);
    let gap = 0;
    for (let i = 0; i < splitSize; i++) {
      dual[i] = rho * (image[i] - z[i]);
      work[i] += dual[i];
      gap += (ax[i] - z[i]) ** 2;
    }
    problem.gather(work, right);
    const imbalance = length(right);
    problem.gather(dual, right);
    const size = Math.max(length(ax), length(z), (1e-4 * length(dual)) / rho);
    return {
      primal: gap === 0 ? 0 : Math.sqrt(gap) / size,
      stationary:
        imbalance <= ROUNDING * linearSize ? 0 : imbalance / Math.max(length(right), 1e-7 * linearSize),
    };
  }

  return {
    z,
    dual,
    rho: () => rho,
    solve(proximal, { tolerance, primalTolerance = tolerance, maxIterations, pulse }) {
      let solve = restart();
      let nextBalance = FIRST_BALANCE;
      for (let iteration = 1; iteration <= maxIterations; iteration++) {
        iterate(proximal, solve);
        if (iteration % PULSE_EVERY === 0) pulse?.();
        if (iteration % CHECK_EVERY === 0 || iteration === maxIterations) {
          const found = residuals(proximal);
          const [primal, stationary] = [found.primal / primalTolerance, found.stationary / tolerance];
          if (primal <= 1 && stationary <= 1) return true;
          const move = Number(primal > IMBALANCE * stationary) - Number(stationary > IMBALANCE * primal);
          if (move !== 0 && iteration >= nextBalance && Math.abs(level + move) <= MOST_RHO_STEPS) {
            level += move;
            nextBalance = BALANCE_DELAY * iteration + FIRST_BALANCE;
            solve = restart();
            continue;
          }
        }
        accelerator.advance(point, image);
      }
      return false;
    },
  };
}
