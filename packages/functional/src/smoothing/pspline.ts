// Penalised B-splines (Eilers and Marx 1996): the c that minimises Σ w·(y − Bc)² + λ·‖Dc‖².

import { DataError, SettingError } from "@foldwise/core";
import { checkWithin } from "@foldwise/core/toolkit";
import { addScaled, asRow, dot } from "@foldwise/linalg/toolkit";
import { bsplineBasis, cyclicBSplineBasis } from "../bases/bspline.js";
import { designOf } from "../bases/design.js";
import { designGram, expandRows, projectRows } from "../bases/design-products.js";
import { differencePenalty } from "../bases/differences.js";
import { MOST_DEGREE } from "../bases/limits.js";
import { finiteList, valuesWithGaps, weightList } from "../checks.js";
import { basisCurve } from "../curves/curve.js";
import { domainOf } from "../grids/grid.js";
import { choosePenalty, degreesOfFreedom } from "./choose-penalty.js";
import { diagonaliseJointly, type JointDiagonal, LEAST_SEEN } from "./demmler-reinsch.js";
import { residualSquares, type Smooth, summarise } from "./smooth.js";

export interface PSplineOptions {
  /** The weight of the penalty, 0 or more. Default: that of least GCV among those that keep the curve from swinging. */
  readonly penalty?: number;
  /** The number of B-splines, up to 2000. Default: enough for 35 pieces, or one for each step between fewer points. */
  readonly basisSize?: number;
  /** Default 3. */
  readonly degree?: number;
  /** Of the differences. Default 2. */
  readonly order?: number;
  /** Default: from the lowest point to the highest. */
  readonly domain?: readonly [number, number];
  /** Whether the curve has `domain`, which must then be given, as its period. Default false. */
  readonly cyclic?: boolean;
  /** One for each point, 0 or more. Default 1. */
  readonly weights?: ArrayLike<number>;
}

export interface PSplineSmooth extends Smooth {
  readonly penalty: number;
}

const PIECES = 35;
/** The work grows as its cube. */
const MOST_SIZE = 2000;
/** Penalties for each point of a B-spline. Under less, a spline swings where GCV cannot see it: between points, and in holes. */
const LEAST_PENALTY = { dense: 1e-5, withHole: 3e-3 };
/** A hole is a stretch of more than this many pieces without a value. */
const HOLE = 1.5;

/** Points may come in any order, and repeat. A value of NaN is a gap, which the penalty bridges. */
export function smoothPSpline(
  points: ArrayLike<number>,
  values: ArrayLike<number>,
  options?: PSplineOptions,
): PSplineSmooth {
  return psplineSmoother(points, options)(values);
}

/** `smoothPSpline` for many curves at the same points. Those without gaps share one decomposition. */
export function psplineSmoother(
  points: ArrayLike<number>,
  options: PSplineOptions = {},
): (values: ArrayLike<number>) => PSplineSmooth {
  const at = finiteList(points, "points");
  const { penalty: given, degree = 3, order = 2, cyclic = false, domain = domainOf(at) } = options;
  if (given !== undefined && !(Number.isFinite(given) && given >= 0))
    throw new SettingError(`penalty must be a finite number, 0 or more; received ${given}.`);
  if (cyclic && !options.domain) throw new SettingError("a cyclic smooth needs its period as domain.");
  checkWithin("degree", degree, 0, MOST_DEGREE);
  const pieces = Math.min(PIECES, new Set(at).size - 1);
  const { basisSize: size = Math.max(cyclic ? pieces : pieces + degree, degree + 1) } = options;
  checkWithin("basisSize", size, degree + 1, MOST_SIZE);
  const basis = (cyclic ? cyclicBSplineBasis : bsplineBasis)({ domain, size, degree });
  const design = designOf(basis, at);
  const differences = differencePenalty({ size, order, cyclic });
  const nullity = Math.min(order, cyclic ? 1 : size);
  const fullWeights = weightList(options.weights, at.length);
  let complete: JointDiagonal | undefined;

  function decompose(weights: Float64Array): JointDiagonal {
    const distinct = new Set(at.filter((_, j) => weights[j] > 0)).size;
    const needed = Math.max(nullity, 1);
    const joint =
      distinct >= needed ? diagonaliseJointly(designGram(design, weights), differences, nullity) : null;
    if (!joint)
      throw new DataError(
        `differences of order ${order} need values at ${needed} or more points well apart; received ${distinct}.`,
      );
    if (given !== undefined && joint.seen[size - 1] + given * joint.roughness[size - 1] < LEAST_SEEN)
      throw new DataError(
        `with penalty ${given} the points do not settle all ${size} B-splines. Raise penalty, or lower basisSize.`,
      );
    return joint;
  }

  function leastPenalty(weights: Float64Array): number {
    const seen = at.filter((_, j) => weights[j] > 0).sort();
    const [before, after] = [seen[0] - domain[0], domain[1] - seen[seen.length - 1]];
    // A free end is held from one side only, so it counts double.
    let widest = cyclic ? before + after : 2 * Math.max(before, after);
    for (let j = 1; j < seen.length; j++) widest = Math.max(widest, seen[j] - seen[j - 1]);
    const piece = (domain[1] - domain[0]) / (cyclic ? size : size - degree);
    const share = widest > HOLE * piece ? LEAST_PENALTY.withHole : LEAST_PENALTY.dense;
    return (share * weights.reduce((sum, weight) => sum + weight, 0)) / size;
  }

  return (values) => {
    const raw = valuesWithGaps(values, at.length);
    const hasGaps = raw.some(Number.isNaN);
    const y = raw.map((value) => (Number.isNaN(value) ? 0 : value));
    const weights = fullWeights.map((weight, j) => (Number.isNaN(raw[j]) ? 0 : weight));
    if (!hasGaps) complete ??= decompose(weights);
    const joint = (!hasGaps && complete) || decompose(weights);
    const { seen, roughness, balance, vectors } = joint;
    const observations = weights.filter((weight) => weight > 0).length;
    const projected = projectRows(design, asRow(y), weights).data;
    const coordinates = seen.map((_, k) => dot(vectors.data, k * size, projected, 0, size));

    function fitAt(lambda: number): { coefficients: Float64Array; fitted: Float64Array; squares: number } {
      const coefficients = new Float64Array(size);
      for (let k = 0; k < size; k++)
        addScaled(
          coefficients,
          0,
          coordinates[k] / (seen[k] + lambda * roughness[k]),
          vectors.data,
          k * size,
          size,
        );
      const fitted = expandRows(design, asRow(coefficients)).data;
      return { coefficients, fitted, squares: residualSquares(y, fitted, weights) };
    }

    const lambda =
      given ??
      choosePenalty(joint, coordinates, {
        squares: fitAt(balance).squares,
        observations,
        least: leastPenalty(weights),
      });
    const { coefficients, fitted, squares } = fitAt(lambda);
    const summary = summarise(squares, degreesOfFreedom(joint, lambda), observations);
    return { curve: basisCurve(basis, coefficients), fitted, penalty: lambda, ...summary };
  };
}
