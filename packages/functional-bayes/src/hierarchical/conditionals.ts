// The full conditionals. Given a random source each draws; given null it takes the variational factor instead, which
// has the same form with expectations in place of draws.
import type { Matrix, Random } from "@foldwise/core";
import {
  drawGamma,
  drawInverseWishartWhitener,
  drawNormal,
  drawNormalFromPrecision,
  fillNormal,
} from "@foldwise/core/statistics";
import { gram, multiply, rowOf, rowRange, zeros } from "@foldwise/linalg";
import {
  addScaled,
  dot,
  invertFactored,
  logDeterminant,
  solveFactored,
  solveLowerRows,
  solveLowerTransposedRows,
} from "@foldwise/linalg/toolkit";
import type { InverseGamma } from "../posterior/inverse-gamma.js";
import { roughnessOf } from "./priors.js";
import type { Problem } from "./problem.js";
import { factorOf } from "./splines.js";
import type { State } from "./state.js";

export type Conditional = (problem: Problem, state: State, random: Random | null) => void;

const addTo = (target: Matrix, factor: number, source: Matrix): void =>
  addScaled(target.data, 0, factor, source.data, 0, source.data.length);

/** Each curve's missing values, given its other values and its subject's curve. */
export const updateGaps: Conditional = ({ bundles, backend }, state, random) => {
  const { inner, curves, explained, precision, spread } = state;
  const size = inner.columns;
  if (!random) spread.gaps.data.fill(0);
  spread.bound.gaps = 0;
  for (let b = 0; b < bundles.length; b++) {
    const { subject, missing } = bundles[b];
    const count = missing.length;
    if (count === 0) continue;
    const residual = rowOf(state.scratch.residuals, b);
    for (let q = 0; q < size; q++)
      residual[q] = inner.data[b * size + q] - curves.data[subject * size + q] - explained.data[b * size + q];
    const [block, step] = [zeros(count, count), new Float64Array(count)];
    for (let i = 0; i < count; i++) {
      step[i] = -dot(precision.data, missing[i] * size, residual, 0, size);
      for (let j = 0; j <= i; j++) block.data[i * count + j] = precision.data[missing[i] * size + missing[j]];
    }
    const factor = factorOf(block, backend);
    if (random) drawNormalFromPrecision(random, factor, step);
    else {
      solveFactored(factor, step);
      const covariance = invertFactored(factor, backend);
      for (let i = 0; i < count; i++) {
        for (let j = 0; j < count; j++)
          spread.gaps.data[missing[i] * size + missing[j]] += covariance.data[i * count + j];
      }
      spread.bound.gaps -= logDeterminant(factor) / 2;
    }
    for (let i = 0; i < count; i++) inner.data[b * size + missing[i]] += step[i];
  }
};

/** aᵢ has precision Jᵢ·ΘᵀΩΘ + λP, which subjects with equally many curves share. */
export const updateSubjects: Conditional = (
  { bundles, blocks, rows, design, frame, backend },
  state,
  random,
) => {
  const { subjects, inner, explained, spread } = state;
  const { sums } = state.scratch;
  const size = inner.columns;
  sums.data.fill(0);
  for (let b = 0; b < bundles.length; b++) {
    const { subject, root } = bundles[b];
    for (let q = 0, at = b * size; q < size; q++, at++)
      sums.data[subject * size + q] += root * (root * inner.data[at] - explained.data[at]);
  }
  const prior = zeros(subjects.columns, subjects.columns);
  for (const [m, { start, size, penalty }] of blocks.entries()) {
    for (let k = 0; k < size; k++)
      addScaled(
        prior.data,
        (start + k) * prior.columns + start,
        state.subjectPrecisions[m],
        penalty.data,
        k * size,
        size,
      );
  }
  const weighted = multiply(frame.splines, state.precision, { backend });
  const information = multiply(weighted, frame.splines, { transposeB: true, backend });
  backend.gemm(sums, weighted, subjects, { transposeB: true });
  backend.gemm(design, multiply(state.effects, prior, { backend }), subjects, { accumulate: true });

  if (!random) for (const { data } of [spread.subjects, spread.curves]) data.fill(0);
  spread.bound.subjects = 0;
  for (let first = 0, end = 0, added = 0; first < rows.length; first = end) {
    const replicates = rows[first].length;
    while (end < rows.length && rows[end].length === replicates) end++;
    addTo(prior, replicates - added, information);
    added = replicates;
    const factor = factorOf(prior, backend);
    const alike = rowRange(subjects, first, end);
    solveLowerRows(factor, alike, backend);
    if (random) for (let at = 0; at < alike.data.length; at++) alike.data[at] += drawNormal(random);
    solveLowerTransposedRows(factor, alike, backend);
    if (random) continue;
    const covariance = invertFactored(factor, backend);
    addTo(spread.subjects, alike.rows, covariance);
    addTo(spread.curves, alike.rows * replicates, covariance);
    spread.bound.subjects -= (alike.rows * logDeterminant(factor)) / 2;
  }
  backend.gemm(subjects, frame.splines, state.curves);
};

/** A response's effects have covariance C ⊗ P⁻¹ with C⁻¹ = λ·WᵀW + diag(λₖ), so only p × p is factored. */
export const updateEffects: Conditional = ({ blocks, design, designGram, backend }, state, random) => {
  const { effects, spread } = state;
  const count = effects.rows;
  const products = multiply(state.subjects, design, { transposeA: true, backend });
  spread.bound.effects = 0;
  for (const [m, { start, size, penaltyFactor }] of blocks.entries()) {
    const precision = zeros(count, count);
    addTo(precision, state.subjectPrecisions[m], designGram);
    for (let k = 0; k < count; k++) precision.data[k * (count + 1)] += state.effectPrecisions[m][k];
    const factor = factorOf(precision, backend);
    const own = rowRange(products, start, start + size);
    const noise = zeros(count, size);
    if (random) {
      fillNormal(random, noise.data);
      solveLowerTransposedRows(penaltyFactor, noise, backend);
    } else {
      spread.effects[m] = invertFactored(factor, backend);
      spread.bound.effects -= (size * logDeterminant(factor)) / 2;
    }
    solveLowerRows(factor, own, backend);
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < count; k++)
        own.data[j * count + k] =
          state.subjectPrecisions[m] * own.data[j * count + k] + noise.data[k * size + j];
    }
    solveLowerTransposedRows(factor, own, backend);
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < count; k++) effects.data[k * effects.columns + start + j] = own.data[j * count + k];
    }
  }
};

/** One over a variance, given `count` normal values whose penalised squares add up to `squares`. */
function precisionGiven(
  prior: InverseGamma,
  count: number,
  squares: number,
  random: Random | null,
): { precision: number; bound: number } {
  const [shape, scale] = [prior.shape + count / 2, prior.scale + squares / 2];
  return { precision: (random ? drawGamma(random, shape) : shape) / scale, bound: -shape * Math.log(scale) };
}

export const updateSubjectVariances: Conditional = (
  { blocks, design, designGram, priors, backend },
  state,
  random,
) => {
  const { subjects, spread } = state;
  const { departures } = state.scratch;
  backend.gemm(design, state.effects, departures);
  addTo(departures, -1, subjects);
  const products = gram(departures, { backend });
  addTo(products, 1, spread.subjects);
  spread.bound.subjectVariances = 0;
  for (const [m, { start, size, penalty }] of blocks.entries()) {
    let squares = size * dot(spread.effects[m].data, 0, designGram.data, 0, designGram.data.length);
    for (let k = 0; k < size; k++)
      squares += dot(penalty.data, k * size, products.data, (start + k) * products.columns + start, size);
    const { precision, bound } = precisionGiven(priors.subjects[m], subjects.rows * size, squares, random);
    state.subjectPrecisions[m] = precision;
    spread.bound.subjectVariances += bound;
  }
};

export const updateEffectVariances: Conditional = (
  { blocks, priors },
  { effects, effectPrecisions, spread },
  random,
) => {
  spread.bound.effectVariances = 0;
  for (const [m, block] of blocks.entries()) {
    for (let k = 0; k < effects.rows; k++) {
      const squares =
        roughnessOf(block, effects, k) + block.size * spread.effects[m].data[k * (effects.rows + 1)];
      const { precision, bound } = precisionGiven(priors.effects[m][k], block.size, squares, random);
      effectPrecisions[m][k] = precision;
      spread.bound.effectVariances += bound;
    }
  }
};

/** With H the whitened cross block of the scatter: Σ꜀ ~ IW(ν + n, inner block − HᵀH), and each row of LᵀΓ is N(H, Σ꜀). */
export const updateResiduals: Conditional = (problem, state, random) => {
  const { bundles, outer, frame, freedom, backend } = problem;
  const { inner, curves, scatter, cross, slopes, spread } = state;
  const { residuals } = state.scratch;
  const size = inner.columns;
  for (let b = 0; b < bundles.length; b++) {
    const { subject, root } = bundles[b];
    for (let q = 0; q < size; q++)
      residuals.data[b * size + q] = root * (inner.data[b * size + q] - curves.data[subject * size + q]);
  }
  scatter.data.set(problem.baseScatter.data);
  cross.data.set(problem.baseCross.data);
  backend.gemm(residuals, residuals, scatter, { transposeA: true, accumulate: true });
  backend.gemm(outer, residuals, cross, { transposeA: true, accumulate: true });
  if (!random) {
    const weighted = multiply(spread.curves, frame.splines, { backend });
    backend.gemm(frame.splines, weighted, scatter, { transposeA: true, accumulate: true });
    addTo(scatter, 1, spread.gaps);
  }
  const remainder = state.precision;
  backend.gemm(cross, cross, remainder, { transposeA: true });
  for (let at = 0; at < size * size; at++) remainder.data[at] = scatter.data[at] - remainder.data[at];
  const factor = factorOf(remainder, backend);
  if (random) {
    const whitener = drawInverseWishartWhitener(random, freedom, factor, zeros(size, size));
    backend.gemm(whitener, whitener, state.precision, { transposeA: true });
    fillNormal(random, slopes.data);
    solveLowerRows(whitener, slopes, backend);
    addTo(slopes, 1, cross);
  } else {
    state.precision.data.fill(0);
    addTo(state.precision, freedom, invertFactored(factor, backend));
    slopes.data.set(cross.data);
    spread.bound.residuals = (-freedom * logDeterminant(factor)) / 2;
  }
  backend.gemm(outer, slopes, state.explained);
};

/** One sweep, or one variational cycle. */
export const CONDITIONALS: readonly Conditional[] = [
  updateGaps,
  updateSubjects,
  updateEffects,
  updateSubjectVariances,
  updateEffectVariances,
  updateResiduals,
];
