// The outer loop of SpaFunPLS (Guan, 2020, section 3.2.3): each sparse direction adds to the active points, and
// FunPLS is fitted anew to the curves on those points alone.

import { quadratureWeights } from "@foldwise/functional";
import { type Design, designOf, domainOf, expandRows, projectRows } from "@foldwise/functional/toolkit";
import { type Backend, multiply, zeros } from "@foldwise/linalg";
import { asRow, scaleColumns } from "@foldwise/linalg/toolkit";
import { cubicBasis, type Features } from "../features.js";
import { type Solution, solvePath } from "../solution.js";
import type { Training } from "../training.js";
import { type BicPath, bicPath } from "../tuning/bic.js";
import type { SpaFunPlsSettings } from "../types.js";
import { directionSolver } from "./direction.js";

const USUAL_INTERVALS = 100;
/** A B-spline below this is at the end of its support but for rounding: 10⁻⁷ of an interval away, cubed. */
const AT_KNOT = 1e-21;

/** The model of one count. */
export interface Stage {
  /** 1 for each active point. */
  readonly active: Uint8Array;
  readonly solution: Solution;
  readonly score: number;
  readonly degreesOfFreedom: number;
  /** Of this direction and those before it. */
  readonly iterations: number;
  readonly converged: boolean;
}

export interface BandProblem {
  readonly training: Training;
  readonly axis: Float64Array;
  /** Of the coarse basis, in which the slope is expanded. */
  readonly features: Features;
  readonly count: number;
  readonly backend: Backend;
}

/** Gives the stages 1 to `count` for a roughness and a penalty. */
export function bandGrower(
  { training, axis, features, count, backend }: BandProblem,
  settings: SpaFunPlsSettings,
): (roughness: number, penalty: number) => Stage[] {
  const [low, high] = domainOf(axis);
  const unitAxis = axis.map((at) => (at - low) / (high - low));
  const fine = cubicBasis(unitAxis, 3 + (settings.intervals ?? Math.min(USUAL_INTERVALS, axis.length - 1)));
  const [design, quadrature] = [designOf(fine, unitAxis), quadratureWeights(unitAxis)];
  const solver = directionSolver(fine, settings);
  const { grid } = training;
  const room = zeros(features.map.rows, axis.length);

  // Many candidates reach the same active points.
  const fits = new Map<string, BicPath & { solutionOf: (components: number) => Solution }>();
  function fitOn(
    active: Uint8Array,
    components: number,
  ): Pick<Stage, "solution" | "score" | "degreesOfFreedom"> {
    const key = active.join("");
    let fit = fits.get(key);
    if (!fit) {
      const moments = training.project(scaleColumns(features.map, active, room));
      fit = { ...bicPath(moments, count), solutionOf: solvePath(moments, count, 0, backend) };
      fits.set(key, fit);
    }
    const solution = fit.solutionOf(components);
    const at = Math.max(solution.reached, 1) - 1;
    return { solution, score: fit.scores[at], degreesOfFreedom: fit.degrees[at] };
  }

  /** z = Uᵀr, from the cross-products Xᵀr = Xᵀy − XᵀX·b. */
  function covariances(stage?: Stage): Float64Array {
    const explained = new Float64Array(axis.length);
    if (stage) {
      const slopes = multiply(asRow(stage.solution.coefficients), features.map, { backend });
      grid.applyGram(scaleColumns(slopes, stage.active, slopes).data, explained);
    }
    return projectRows(design, asRow(grid.cross.data.map((value, j) => value - explained[j])), quadrature)
      .data;
  }

  // The first z is given length 1, so that no setting depends on the units of X and y.
  const first = covariances();
  const unit = solver.length(first);
  const scaled = (z: Float64Array): Float64Array => z.map((value) => value / unit);

  function peak(roughness: number): number {
    const { coefficients } = solver.solve(scaled(first), roughness, 0);
    return expandRows(design, asRow(coefficients)).data.reduce(
      (most, value) => Math.max(most, Math.abs(value)),
      0,
    );
  }

  return (roughness, penalty) => {
    const threshold = unit > 0 ? penalty * peak(roughness) : 0;
    const stages: Stage[] = [];
    for (let components = 1; components <= count; components++) {
      const last = stages.at(-1);
      const active = last?.active.slice() ?? new Uint8Array(axis.length).fill(penalty === 0 ? 1 : 0);
      let { iterations = 0, converged = true } = last ?? {};
      const z = active.includes(0) && unit > 0 ? scaled(covariances(last)) : null;
      if (z && solver.length(z) > 0) {
        const direction = solver.solve(z, roughness, threshold);
        addSupport(active, design, direction.coefficients);
        iterations = Math.max(iterations, direction.iterations);
        converged &&= direction.converged;
      }
      stages.push({ active, ...fitOn(active, components), iterations, converged });
    }
    return stages;
  };
}

function addSupport(active: Uint8Array, { width, first, values }: Design, coefficients: Float64Array): void {
  for (let j = 0; j < active.length; j++) {
    for (let k = 0; k < width; k++) {
      if (coefficients[first[j] + k] !== 0 && values[j * width + k] > AT_KNOT) active[j] = 1;
    }
  }
}
