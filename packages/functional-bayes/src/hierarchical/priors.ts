// The least-squares start, and the priors that it suggests. All is in standardised units.
import { type Backend, DataError, type Matrix, SettingError } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { fpcaOfCovariance } from "@foldwise/functional/toolkit";
import { gram, multiply, rowOf, transpose, zeros } from "@foldwise/linalg";
import { addScaled, cholesky, dot, solveFactoredRows } from "@foldwise/linalg/toolkit";
import type { Design } from "../effects/design.js";
import type { Unit } from "../effects/responses.js";
import type { InverseGamma } from "../posterior/inverse-gamma.js";
import type { HierarchicalFosrSettings } from "./settings.js";
import { type Block, factorOf, jointSplines, splineCoefficients } from "./splines.js";
import type { Subjects } from "./subjects.js";

export interface Priors {
  /** [response]. */
  readonly subjects: readonly InverseGamma[];
  /** [response][effect]. */
  readonly effects: readonly (readonly InverseGamma[])[];
  /** ν and Ψ (D × D) of the inverse Wishart law. */
  readonly freedom: number;
  readonly scatter: Matrix;
}

/** A (subjects × coefficients) and B (effects × coefficients). */
export interface Coefficients {
  readonly subjects: Matrix;
  readonly effects: Matrix;
}

interface Evidence {
  readonly y: Matrix;
  readonly rows: Subjects["rows"];
  readonly design: Design;
  readonly blocks: readonly Block[];
  readonly units: readonly Unit[];
  readonly start: Coefficients;
}

const LEAST_VARIANCE = 1e-10;

export function leastSquares(
  means: Matrix,
  design: Matrix,
  blocks: readonly Block[],
  backend: Backend,
): Coefficients {
  const subjects = zeros(
    means.rows,
    blocks.reduce((sum, { size }) => sum + size, 0),
  );
  for (const block of blocks) {
    const own = splineCoefficients(block, columnsOf(means, block.curve), backend);
    for (let i = 0; i < own.rows; i++) subjects.data.set(rowOf(own, i), i * subjects.columns + block.start);
  }
  const effects = multiply(subjects, design, { transposeA: true, backend });
  solveFactoredRows(factorOf(gram(design, { backend }), backend), effects, backend);
  return { subjects, effects: transpose(effects) };
}

/** cᵀPc for one response's coefficients in a row. */
export function roughnessOf({ start, size, penalty }: Block, { data, columns }: Matrix, row: number): number {
  const at = row * columns + start;
  let sum = 0;
  for (let k = 0; k < size; k++) sum += data[at + k] * dot(penalty.data, k * size, data, at, size);
  return sum;
}

export function choosePriors(
  evidence: Evidence,
  settings: HierarchicalFosrSettings,
  backend: Backend,
): Priors {
  const { design, blocks, units, start } = evidence;
  const departures = multiply(design.matrix, start.effects, { backend });
  addScaled(departures.data, 0, -1, start.subjects.data, 0, departures.data.length);
  const prior = (
    given: readonly number[] | undefined,
    unit: number,
    count: number,
    sum: number,
  ): InverseGamma =>
    given
      ? { shape: given[0], scale: given[1] / unit ** 2 }
      : { shape: count / 2, scale: Math.max(sum, count * LEAST_VARIANCE) / 2 };
  return {
    subjects: blocks.map((block, m) => {
      let sum = 0;
      for (let i = 0; i < departures.rows; i++) sum += roughnessOf(block, departures, i);
      return prior(settings.subjectPrior, units[m].scale, departures.rows * block.size, sum);
    }),
    effects: blocks.map((block, m) =>
      design.terms.map((_, k) => {
        const unit = units[m].scale * design.toEffects.data[k * (design.terms.length + 1)];
        // The paper shares an effect's size among all K directions, and so shrinks one that lies along few. Mild gives it to each.
        const copies = settings.shrinkage === "mild" ? block.size : 1;
        return prior(settings.effectPrior, unit, block.size, copies * roughnessOf(block, start.effects, k));
      }),
    ),
    ...(settings.residualPrior
      ? givenResidualPrior(evidence, settings.residualPrior)
      : estimateResidualPrior(evidence, settings.varianceShare, backend)),
  };
}

type ResidualPrior = Pick<Priors, "freedom" | "scatter">;

function givenResidualPrior(
  { y, blocks, units }: Evidence,
  [freedom, scale]: readonly number[],
): ResidualPrior {
  if (!(freedom + y.rows > y.columns + 1))
    throw new SettingError(
      `with ${y.rows} curves of ${y.columns} points, the freedom in residualPrior must exceed ${y.columns + 1 - y.rows}; received ${freedom}.`,
    );
  const scatter = zeros(y.columns, y.columns);
  for (const [m, { curve }] of blocks.entries()) {
    for (let t = curve.start; t < curve.start + curve.size; t++)
      scatter.data[t * (y.columns + 1)] = scale / units[m].scale ** 2;
  }
  return { freedom, scatter };
}

/** It weighs as much as the curves, or with fewer curves than points just enough to have a mean. */
function estimateResidualPrior(
  { y, rows, blocks, start }: Evidence,
  share: number,
  backend: Backend,
): ResidualPrior {
  if (rows.length === y.rows)
    throw new DataError(
      "no subject has two curves, so subjects cannot be told from noise. Give groups that name each curve's subject, or set residualPrior.",
    );
  const fitted = multiply(start.subjects, jointSplines(blocks), { backend });
  const residuals = { ...y, data: y.data.slice() };
  for (const [i, own] of rows.entries()) {
    for (const row of own)
      addScaled(residuals.data, row * y.columns, -1, fitted.data, i * y.columns, y.columns);
  }
  const whole = gram(residuals, { backend });
  if (share === 1 && !cholesky(whole, backend))
    throw new DataError(
      `the residual covariance of ${y.rows} curves at ${y.columns} points is singular, so varianceShare must be below 1.`,
    );
  const scatter = share === 1 ? whole : componentsAndNoise(whole, share, blocks, y.rows * LEAST_VARIANCE);
  const freedom = Math.max(y.rows, y.columns + 2);
  return { freedom, scatter: { ...scatter, data: scatter.data.map((value) => (value * freedom) / y.rows) } };
}

/** The leading components, and the rest of each response's variance spread evenly along the diagonal. */
function componentsAndNoise(whole: Matrix, share: number, blocks: readonly Block[], least: number): Matrix {
  const { loadings, noise } = factorise(whole, { share });
  const scatter = gram(loadings);
  for (const { start, size } of blocks.map(({ curve }) => curve)) {
    const mean = noise.subarray(start, start + size).reduce((sum, value) => sum + value) / size;
    for (let t = start; t < start + size; t++) scatter.data[t * (whole.rows + 1)] += Math.max(mean, least);
  }
  return scatter;
}

/** A covariance as loadingsᵀ·loadings + diag(noise), exact on the diagonal. */
export interface Factorised {
  readonly loadings: Matrix;
  readonly noise: Float64Array;
}

export function factorise(covariance: Matrix, count: { share: number; components?: number }): Factorised {
  const size = covariance.rows;
  const { values, functions } = fpcaOfCovariance(covariance, {
    ...count,
    quadrature: new Float64Array(size).fill(1),
  });
  const data = functions.data.map((value, at) => value * Math.sqrt(values[Math.floor(at / size)]));
  const noise = new Float64Array(size).map((_, t) => covariance.data[t * (size + 1)]);
  for (let at = 0; at < data.length; at++) noise[at % size] -= data[at] ** 2;
  return { loadings: { ...functions, data }, noise: noise.map((value) => Math.max(value, 0)) };
}
