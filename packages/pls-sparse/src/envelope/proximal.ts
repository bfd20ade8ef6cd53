// Proximal gradient descent over orthonormal bases, which gives exact zeros.

import { type Backend, type Matrix, zeros } from "@foldwise/linalg";
import { copyOf } from "@foldwise/linalg/toolkit";
import { distance, polarFactor } from "../algebra/dense.js";
import type { Envelope } from "./estimate.js";
import type { Geometry } from "./geometry.js";
import { envelopeObjective, type Objective } from "./objective.js";
import type { Penalty } from "./penalties.js";

const FIRST_STEP = 0.1;
const [LEAST_STEP, MOST_STEP] = [1e-14, 100];
const MULTIPLIER_ROUNDS = 30;
/** A step must improve on the worst of this many values, not on the last: long steps may rise for a while. */
const REMEMBERED = 10;
const VALUE_NOISE = 1e-12;

/** Minimises J + penalty from `start`. It has converged once a step of length t moves the basis by less than t·tolerance. */
export function descend(
  geometry: Geometry,
  start: Matrix,
  penalty: Penalty,
  { tolerance, maxIterations }: { tolerance: number; maxIterations: number },
): Envelope {
  const { backend } = geometry;
  const smooth = overVariables(geometry, start.rows);
  const propose = tangentProposal(start, penalty, backend);
  let [basis, sparse] = [start, start];
  let [gradient, nextGradient] = [copyOf(start), copyOf(start)];
  const recent = [smooth(basis, gradient) + penalty.value(basis)];
  let [converged, iterations, step] = [false, 0, FIRST_STEP];

  while (iterations < maxIterations && step > LEAST_STEP) {
    const { proposal, tangent } = propose(basis, gradient, step);
    const moved = distance(proposal.data, basis.data);
    const next = polarFactor(proposal, backend);
    const value = next ? smooth(next, nextGradient) + penalty.value(next) : Number.NaN;
    if (!next || !(value <= Math.max(...recent) - (1e-4 * moved ** 2) / step + VALUE_NOISE)) {
      step /= 2;
      continue;
    }
    iterations++;
    sparse = copyOf(proposal);
    converged = moved < tolerance * step;
    if (converged) break;
    // Barzilai and Borwein's two step lengths, in turn.
    let [moves, mixed, changes] = [0, 0, 0];
    for (let i = 0; i < basis.data.length; i++) {
      const move = next.data[i] - basis.data[i];
      const change = nextGradient.data[i] - gradient.data[i];
      moves += move * move;
      mixed += move * change;
      // The gradient at an entry that stays zero says nothing of the curvature along the way.
      if (proposal.data[i] !== 0) changes += change * change;
    }
    const suggested = mixed > 0 ? (iterations % 2 ? moves / mixed : mixed / changes) : 2 * step;
    step = Math.min(suggested, tangent ? MOST_STEP : step);
    [basis, gradient, nextGradient] = [next, nextGradient, gradient];
    if (recent.push(value) > REMEMBERED) recent.shift();
  }
  return { basis: sparse, objective: smooth(sparse) + penalty.value(sparse), converged, iterations };
}

/** J for a basis over the variables. Its gradient is orthogonal to the rows already. */
function overVariables(geometry: Geometry, count: number): Objective {
  const { axes, backend } = geometry;
  const objective = envelopeObjective(geometry, count);
  const [rotated, slope] = [zeros(count, axes.rows), zeros(count, axes.rows)];
  return (basis, gradient) => {
    backend.gemm(basis, axes, rotated, { transposeB: true });
    const value = objective(rotated, slope);
    if (gradient) backend.gemm(slope, axes, gradient);
    return value;
  };
}

/**
 * Z = prox(G − t·(g − ΘG)), with the symmetric Θ adjusted until sym(GZᵀ) = I, so that Z − G is tangent at G.
 * Θ carries over from call to call, and each proposal replaces the last.
 */
function tangentProposal(
  shape: Matrix,
  penalty: Penalty,
  backend: Backend,
): (basis: Matrix, gradient: Matrix, step: number) => { proposal: Matrix; tangent: boolean } {
  const count = shape.rows;
  const [multipliers, overlaps, proposal] = [zeros(count, count), zeros(count, count), copyOf(shape)];
  return (basis, gradient, step) => {
    for (let round = 0; round < MULTIPLIER_ROUNDS; round++) {
      backend.gemm(multipliers, basis, proposal);
      for (let i = 0; i < proposal.data.length; i++)
        proposal.data[i] = basis.data[i] - step * (gradient.data[i] - proposal.data[i]);
      penalty.shrink(proposal, step);
      backend.gemm(basis, proposal, overlaps, { transposeB: true });
      let worst = 0;
      for (let i = 0; i < count; i++) {
        for (let j = 0; j < count; j++) {
          const excess =
            (overlaps.data[i * count + j] + overlaps.data[j * count + i]) / 2 - (i === j ? 1 : 0);
          multipliers.data[i * count + j] -= excess / step;
          worst = Math.max(worst, Math.abs(excess));
        }
      }
      // A step gains about its squared length, so the error must be small beside that.
      if (worst <= Math.max(1e-13, 0.05 * distance(proposal.data, basis.data) ** 2))
        return { proposal, tangent: true };
    }
    return { proposal, tangent: false };
  };
}
