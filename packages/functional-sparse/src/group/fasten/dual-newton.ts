// The solver of Boschi et al.: Newton's method on the dual, within proximal steps on the primal that grow ever longer.
import { columnsOf } from "@foldwise/core/toolkit";
import { type Matrix, multiply, rowRange, transpose, zeros } from "@foldwise/linalg";
import { inner, trace } from "@foldwise/linalg/toolkit";
import { groupViolation } from "../../solver/optimality.js";
import type { Improve, Penalty } from "../../solver/penalty.js";
import { groupNorm } from "../../solver/proximal.js";
import type { WorkingSet } from "../../solver/working-set.js";
import { type Dual, type DualPoint, evaluateDual, newtonStep, plus } from "./dual.js";

/** σ, in units of the inverse of a feature's mean variance. A warm start can bear a long first step. */
const STEPS = { first: 100, growth: 5, most: 1e5 };
const ARMIJO = 0.2;
const MOST_HALVINGS = 40;
const MOST_INNER = 50;

const norm = ({ data }: Matrix): number => groupNorm(data);

/** Halves the step until ψ falls by enough, or by no less than its rounding. */
function lineSearch(dual: Dual, point: DualPoint, gradient: Matrix, direction: Matrix): DualPoint {
  const image = multiply(dual.gram, direction, { backend: dual.backend });
  const slope = inner(gradient.data, direction.data);
  const rounding =
    Number.EPSILON *
    (500 * point.value + 4 * norm(point.prox) * norm(dual.cross) * (1 + dual.ridges[0] * dual.step));
  for (let halvings = 0, share = 1; ; halvings++, share /= 2) {
    const next = evaluateDual(dual, plus(point.a, share, direction), plus(point.image, share, image));
    if (next.value <= point.value + ARMIJO * share * slope + rounding || halvings === MOST_HALVINGS)
      return next;
  }
}

function worstBreach({ cross, offsets, lassos, ridges }: Dual, values: Matrix, image: Matrix): number {
  const { columns, data: pulls } = plus(cross, -1, image);
  return lassos.reduce((worst, lasso, j) => {
    const [start, length] = [offsets[j] * columns, (offsets[j + 1] - offsets[j]) * columns];
    return Math.max(
      worst,
      groupViolation(pulls.subarray(start), values.data.subarray(start), length, lasso, ridges[j]),
    );
  }, 0);
}

/** For penalties with neither roughness nor stretch. An iteration is one Newton step. */
export function dualNewton(set: WorkingSet, { weights }: Penalty): Improve {
  const { backend } = set.products;
  let gram = zeros(0, 0);
  return ({ lasso, ridge, tolerance, maxIterations, pulse }) => {
    const inUse = { start: 0, size: set.width };
    if (gram.rows !== set.width) gram = columnsOf(rowRange(set.gram as Matrix, 0, set.width), inUse);
    const shares = Float64Array.from(set.groups, (group) => weights?.[group] ?? 1);
    const unit = gram.rows / trace(gram);
    let dual: Dual = {
      gram,
      cross: transpose(columnsOf(set.cross, inUse)),
      offsets: set.starts,
      lassos: shares.map((share) => share * lasso),
      ridges: shares.map((share) => share * ridge),
      primal: transpose(columnsOf(set.values, inUse)),
      step: STEPS.first * unit,
      backend,
    };
    let point = evaluateDual(dual, dual.primal, multiply(gram, dual.primal, { backend }));
    let [iterations, sinceOuter] = [0, 0];
    while (iterations < maxIterations) {
      pulse?.();
      const image = multiply(gram, point.prox, { backend });
      if (worstBreach(dual, point.prox, image) <= tolerance) break;
      // P breaches the conditions by this gradient plus (B − P)/σ. Newton's steps shrink the one, outer steps the other.
      const gradient = plus(point.image, -1, image);
      if (
        sinceOuter > 0 &&
        (sinceOuter >= MOST_INNER || norm(gradient) * dual.step <= norm(plus(dual.primal, -1, point.prox)))
      ) {
        dual = { ...dual, primal: point.prox, step: Math.min(STEPS.growth * dual.step, STEPS.most * unit) };
        point = evaluateDual(dual, point.a, point.image);
        sinceOuter = 0;
        continue;
      }
      point = lineSearch(dual, point, gradient, newtonStep(dual, point, gradient));
      iterations++;
      sinceOuter++;
    }
    for (let place = 0; place < set.groups.length; place++)
      set.write(place, point.prox.data.subarray(set.starts[place] * point.prox.columns));
    return Math.max(iterations, 1);
  };
}
