// Probabilistic PLS (el Bouhaddani and others, 2018): x = Γt + e, y = Υv + f and v = b∘t + h, where
// var t = diag(ω), var h = diag(ξ), var e = σI and var f = σ*I. With orthonormal Γ and Υ, each pair (tₗ, vₗ) has a
// 2 × 2 posterior of its own, so no (K + M) × (K + M) matrix is formed.

import { type Matrix, rowOf, zeros } from "@foldwise/linalg";
import { copyOf, inner, scaleVector } from "@foldwise/linalg/toolkit";
import { polarFactor, times } from "../algebra/dense.js";
import { blockUnit, type Training, timesGram } from "../algebra/training-set.js";
import type { Step } from "../method/recipe.js";

/** Data without noise would drive a variance to 0 and the likelihood to infinity. */
const LEAST_VARIANCE = 1e-12;

interface Component {
  readonly omega: number;
  readonly b: number;
  readonly xi: number;
}

interface Parameters {
  /** Γᵀ and Υᵀ. */
  readonly gamma: Matrix;
  readonly upsilon: Matrix;
  readonly components: readonly Component[];
  readonly xNoise: number;
  readonly yNoise: number;
}

/** Covariances with each block in units of its mean deviation, so that a noise variance of 1 is a start for any data. */
interface Covariances {
  readonly training: Training;
  /** Turns XᵀX into S. */
  readonly xFactor: number;
  readonly yx: Matrix;
  readonly yy: Matrix;
  readonly xTrace: number;
  readonly yTrace: number;
  /** The columns that vary. Constant ones would count as evidence of less noise. */
  readonly variables: number;
  readonly responses: number;
}

/**
 * Expectation–maximisation from the singular vectors of XᵀY, a component a row, until a step gains less than
 * `tolerance` in the log-likelihood of one sample.
 */
export function fitByEm(
  training: Training,
  gamma: Matrix,
  upsilon: Matrix,
  { tolerance, maxIterations }: { tolerance: number; maxIterations: number },
): Step {
  const { xSquares, ySquares, weight, samples, backend } = training;
  const [xUnit, yUnit] = [blockUnit(training, xSquares), blockUnit(training, ySquares)];
  const [xFactor, yFactor] = [1 / weight / xUnit ** 2, 1 / weight / yUnit ** 2];
  const [yx, yy] = [copyOf(training.cross), copyOf(training.yty)];
  scaleVector(yx.data, 1 / weight / xUnit / yUnit);
  scaleVector(yy.data, yFactor);
  const [variables, responses] = [xSquares, ySquares].map(
    (block) => block.filter((value) => value > 0).length,
  );
  const total = (squares: Float64Array): number => squares.reduce((sum, value) => sum + value, 0);
  const covariances = {
    training,
    xFactor,
    yx,
    yy,
    xTrace: total(xSquares) * xFactor,
    yTrace: total(ySquares) * yFactor,
    variables,
    responses,
  };

  let current = startFrom(covariances, gamma, upsilon);
  let { logLikelihood, next } = improve(covariances, current);
  let [converged, iterations] = [false, 0];
  while (!converged && next && iterations < maxIterations) {
    const before = logLikelihood;
    current = next;
    ({ logLikelihood, next } = improve(covariances, current));
    converged = logLikelihood - before < tolerance;
    iterations++;
  }

  // E[y | x] = Υ·diag(b·ω/(ω + σ))·Γᵀx.
  const shrunk = copyOf(current.gamma);
  for (const [l, { omega, b }] of current.components.entries())
    scaleVector(rowOf(shrunk, l), ((yUnit / xUnit) * b * omega) / (omega + current.xNoise));
  const slopes = zeros(yx.rows, yx.columns);
  backend.gemm(current.upsilon, shrunk, slopes, { transposeA: true });
  const units = variables * Math.log(xUnit) + responses * Math.log(yUnit);
  return {
    slopes,
    basis: current.gamma,
    details: { logLikelihood: samples * (logLikelihood - units), converged, iterations },
  };
}

/** The projections Γᵀx and Υᵀy stand in for t and v. Starting ω at 1 would cost thousands of steps on wide data. */
function startFrom({ training, xFactor, yx }: Covariances, gamma: Matrix, upsilon: Matrix): Parameters {
  const [xWithT, xWithV] = [timesGram(training, gamma), times(upsilon, yx, training.backend)];
  const components = Array.from({ length: gamma.rows }, (_, l) => {
    const omega = Math.max(xFactor * inner(rowOf(xWithT, l), rowOf(gamma, l)), LEAST_VARIANCE);
    return { omega, b: inner(rowOf(xWithV, l), rowOf(gamma, l)) / omega, xi: 1 };
  });
  return { gamma, upsilon, components, xNoise: 1, yNoise: 1 };
}

/** One sample's log-likelihood under these parameters, and their successors; null if a component has vanished. */
function improve(
  { training, xFactor, yx, yy, xTrace, yTrace, variables, responses }: Covariances,
  { gamma, upsilon, components, xNoise, yNoise }: Parameters,
): { logLikelihood: number; next: Parameters | null } {
  const { backend } = training;
  // The covariances of x and y with the projections Γᵀx and Υᵀy. The first and last become those with E[t] and E[v].
  const [xWithT, xWithV] = [timesGram(training, gamma), times(upsilon, yx, backend)];
  const [yWithT, yWithV] = [times(gamma, yx, backend, { transposeB: true }), times(upsilon, yy, backend)];
  scaleVector(xWithT.data, xFactor);
  let deviance =
    variables * Math.log(2 * Math.PI * xNoise) +
    responses * Math.log(2 * Math.PI * yNoise) +
    xTrace / xNoise +
    yTrace / yNoise;
  let [xLeft, yLeft] = [xTrace, yTrace];

  const updated = components.map(({ omega, b, xi }, l): Component => {
    // V, the posterior covariance of (t, v), is the inverse of Ψ⁻¹ + diag(1/σ, 1/σ*).
    const [own, other] = [1 / omega + 1 / xNoise, 1 / xi + 1 / yNoise];
    const determinant = own * other + (b * b) / xi / yNoise;
    const [vtt, vtv, vvv] = [other, b / xi, own + (b * b) / xi].map((value) => value / determinant);
    // E[t] = tx·Γᵀx + ty·Υᵀy, and likewise E[v].
    const [tx, ty, vx, vy] = [vtt / xNoise, vtv / yNoise, vtv / xNoise, vvv / yNoise];
    const [xt, xv, yt, yv] = [xWithT, xWithV, yWithT, yWithV].map((matrix) => rowOf(matrix, l));
    const [sxx, sxy, syy] = [
      inner(xt, rowOf(gamma, l)),
      inner(xv, rowOf(gamma, l)),
      inner(yv, rowOf(upsilon, l)),
    ];
    deviance += Math.log(omega * xi * determinant) - (tx * sxx + 2 * ty * sxy) / xNoise - (vy * syy) / yNoise;

    const moment = (ax: number, ay: number, bx: number, by: number): number =>
      ax * bx * sxx + (ax * by + ay * bx) * sxy + ay * by * syy;
    const [ntt, ntv, nvv] = [
      vtt + moment(tx, ty, tx, ty),
      vtv + moment(tx, ty, vx, vy),
      vvv + moment(vx, vy, vx, vy),
    ];
    for (let k = 0; k < xt.length; k++) xt[k] = tx * xt[k] + ty * xv[k];
    for (let m = 0; m < yv.length; m++) yv[m] = vx * yt[m] + vy * yv[m];
    xLeft += ntt;
    yLeft += nvv;
    return {
      omega: Math.max(ntt, LEAST_VARIANCE),
      b: ntv / ntt,
      xi: Math.max(nvv - (ntv * ntv) / ntt, LEAST_VARIANCE),
    };
  });

  const [nextGamma, nextUpsilon] = [polarFactor(xWithT, backend), polarFactor(yWithV, backend)];
  const next = nextGamma &&
    nextUpsilon && {
      gamma: nextGamma,
      upsilon: nextUpsilon,
      components: updated,
      xNoise: Math.max((xLeft - 2 * inner(nextGamma.data, xWithT.data)) / variables, LEAST_VARIANCE),
      yNoise: Math.max((yLeft - 2 * inner(nextUpsilon.data, yWithV.data)) / responses, LEAST_VARIANCE),
    };
  return { logLikelihood: -deviance / 2, next };
}
