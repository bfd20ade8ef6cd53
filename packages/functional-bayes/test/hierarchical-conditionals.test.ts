import { normalRows, scaledError } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { drawGamma, drawInverseWishartWhitener, drawNormal } from "@foldwise/core/statistics";
import { defaultBackend, toMatrix, toRows, zeros } from "@foldwise/linalg";
import { identity } from "@foldwise/linalg/toolkit";
import { CholeskyDecomposition, determinant, inverse, Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { blocksOf } from "../src/hierarchical/blocks.js";
import {
  CONDITIONALS,
  updateEffects,
  updateEffectVariances,
  updateResiduals,
  updateSubjects,
} from "../src/hierarchical/conditionals.js";
import { roughnessOf } from "../src/hierarchical/priors.js";
import { frameOf, problemOf } from "../src/hierarchical/problem.js";
import { jointSplines } from "../src/hierarchical/splines.js";
import { initialState } from "../src/hierarchical/state.js";
import { beyondFour, jointScores, mean, sum } from "./joint.js";

const backend = defaultBackend();
const dense = (matrix) => new Matrix(toRows(matrix));
const flat = (matrix) => toMatrix(matrix.to2DArray());
const cholesky = (matrix) => new CholeskyDecomposition(matrix).lowerTriangularMatrix;
const PRIOR = { shape: 5, scale: 4 };
const K = 4;
const ROWS = [[0], [1, 2], [3, 4, 5]];
const SUBJECT_OF = [0, 1, 1, 2, 2, 2];
const W = new Matrix([
  [1, 0],
  [1, 1],
  [1, 2],
]);

/** Every precision has prior mean 1.25, and the diagonal of Ω 0.2. */
function modelOf(sizes, gaps, freedom) {
  const points = sum(sizes);
  const curves = sizes.map((size, m) => ({
    name: `y${m}`,
    start: sum(sizes.slice(0, m)),
    size,
    axis: new Float64Array(size).map((_, t) => t),
  }));
  const settings = { ridgeShare: 0.5, penaltyOn: "coefficients" };
  const blocks = blocksOf(curves, [K, K], zeros(3, points), settings, backend);
  const priors = {
    subjects: blocks.map(() => PRIOR),
    effects: blocks.map(() => [PRIOR, PRIOR]),
    freedom,
    scatter: flat(Matrix.eye(points, points, 5 * freedom)),
  };
  return {
    blocks,
    design: flat(W),
    rows: ROWS,
    priors,
    frame: frameOf(blocks, gaps, backend),
    backend,
    gaps,
  };
}

const ONE = modelOf([5], [[], [], [], [], [], []], 12);
const TWO_WITH_GAPS = modelOf([8, 5], [[2], [], [2, 3, 9], [], [3], []], 20);

function startAt(model, seed) {
  const random = createRandom(seed);
  const [points, coefficients] = [model.priors.scatter.rows, K * model.blocks.length];
  const [y, subjects, effects] = [
    [6, points],
    [3, coefficients],
    [2, coefficients],
  ].map(([rows, columns]) => toMatrix(normalRows(random, rows, columns)));
  const problem = problemOf(model, { y, gaps: model.gaps });
  const state = initialState(problem, { subjects, effects });
  updateResiduals(problem, state, null);
  return { y: dense(y), problem, state };
}

/** Ψ + S(A), over all points. */
function scatterOf(model, y, subjects) {
  const residuals = Matrix.sub(y, subjects.subMatrixRow(SUBJECT_OF).mmul(dense(jointSplines(model.blocks))));
  return residuals.transpose().mmul(residuals).add(dense(model.priors.scatter));
}

describe("against the dense Kronecker forms", () => {
  test("three variational cycles, for two responses with gaps, give the same means, precisions and gains of the bound", () => {
    const model = TWO_WITH_GAPS;
    const { y, problem, state } = startAt(model, 1);
    const theta = dense(jointSplines(model.blocks)).transpose();
    const P = dense(model.blocks[0].penalty);
    const [A, B] = [dense(state.subjects), dense(state.effects)];
    const subjectPrecisions = [1.25, 1.25];
    const effectPrecisions = [[...subjectPrecisions], [...subjectPrecisions]];
    let omega = inverse(scatterOf(model, y, A)).mul(26);
    const offsets = [];
    for (let cycle = 0; cycle < 3; cycle++) {
      let bound = 0;
      const extra = Matrix.zeros(13, 13);
      for (const [row, missing] of model.gaps.entries()) {
        if (missing.length === 0) continue;
        const pick = Matrix.eye(13).subMatrixRow(missing);
        const V = inverse(omega.selection(missing, missing));
        const residual = y.getRowVector(row).sub(A.getRowVector(SUBJECT_OF[row]).mmul(theta.transpose()));
        const spread = pick.transpose().mmul(V).mmul(pick);
        y.setRow(row, y.getRowVector(row).sub(residual.mmul(omega).mmul(spread)));
        extra.add(spread);
        bound += Math.log(determinant(V)) / 2;
      }
      const prior = Matrix.diag(subjectPrecisions).kroneckerProduct(P);
      const Vs = ROWS.map((rows, i) => {
        const V = inverse(theta.transpose().mmul(omega).mmul(theta).mul(rows.length).add(prior));
        const total = Matrix.rowVector(y.subMatrixRow(rows).sum("column"));
        A.setRow(i, total.mmul(omega).mmul(theta).add(W.getRowVector(i).mmul(B).mmul(prior)).mmul(V));
        extra.add(theta.mmul(V).mmul(theta.transpose()).mul(rows.length));
        bound += Math.log(determinant(V)) / 2;
        return V;
      });
      for (const m of [0, 1]) {
        const own = (matrix) => matrix.subMatrix(0, matrix.rows - 1, K * m, K * m + K - 1);
        const [lift, penalty] = [W.kroneckerProduct(Matrix.eye(K)), Matrix.eye(3).kroneckerProduct(P)];
        const a = Matrix.columnVector(own(A).to1DArray());
        const pull = lift.transpose().mmul(penalty).mul(subjectPrecisions[m]);
        const C = inverse(pull.mmul(lift).add(Matrix.diag(effectPrecisions[m]).kroneckerProduct(P)));
        const b = C.mmul(pull).mmul(a);
        B.setSubMatrix(Matrix.from1DArray(2, K, b.to1DArray()), 0, K * m);
        const e = a.sub(lift.mmul(b));
        const squares =
          penalty.mmul(e.mmul(e.transpose()).add(lift.mmul(C).mmul(lift.transpose()))).trace() +
          sum(Vs.map((V) => P.mmul(own(own(V).transpose())).trace()));
        subjectPrecisions[m] = 11 / (4 + squares / 2);
        bound += Math.log(determinant(C)) / 2 - 11 * Math.log(4 + squares / 2);
        const second = b.mmul(b.transpose()).add(C);
        for (const k of [0, 1]) {
          const scale = 4 + P.mmul(second.subMatrix(K * k, K * k + K - 1, K * k, K * k + K - 1)).trace() / 2;
          effectPrecisions[m][k] = 7 / scale;
          bound -= 7 * Math.log(scale);
        }
      }
      const scatter = scatterOf(model, y, A).add(extra);
      omega = inverse(scatter).mul(26);
      for (const update of CONDITIONALS) update(problem, state, null);
      offsets.push(sum(Object.values(state.spread.bound)) - bound + 13 * Math.log(determinant(scatter)));

      expect(scaledError(state.subjects, A.to2DArray())).toBeLessThan(1e-9);
      expect(scaledError(state.effects, B.to2DArray())).toBeLessThan(1e-9);
      expect(scaledError(state.subjectPrecisions, subjectPrecisions)).toBeLessThan(1e-9);
      expect(scaledError(state.effectPrecisions, effectPrecisions)).toBeLessThan(1e-9);
    }
    expect(Math.max(...offsets) - Math.min(...offsets)).toBeLessThan(1e-9);
  });

  /** The joint precision of (A, B), stacked by rows, and its right-hand side, with all variances as at the start. */
  function jointSystem({ y, state }) {
    const theta = dense(jointSplines(ONE.blocks)).transpose();
    const omega = inverse(scatterOf(ONE, y, dense(state.subjects))).mul(18);
    const departures = new Matrix(W.to2DArray().map((w, i) => [...Matrix.eye(3).getRow(i), -w[0], -w[1]]));
    const prior = departures
      .transpose()
      .mmul(departures)
      .add(Matrix.diag([0, 0, 0, 1, 1]))
      .mul(1.25);
    const precision = Matrix.diag([1, 2, 3, 0, 0])
      .kroneckerProduct(theta.transpose().mmul(omega).mmul(theta))
      .add(prior.kroneckerProduct(dense(ONE.blocks[0].penalty)));
    const totals = new Matrix([
      ...ROWS.map((rows) => y.subMatrixRow(rows).sum("column")),
      ...Matrix.zeros(2, 5).to2DArray(),
    ]);
    return { precision, target: Matrix.columnVector(totals.mmul(omega).mmul(theta).to1DArray()) };
  }

  test("with the variances held, the means converge to the solution of the joint system", () => {
    const start = startAt(ONE, 2);
    const { precision, target } = jointSystem(start);
    const { problem, state } = start;
    for (let cycle = 0; cycle < 150; cycle++)
      for (const update of [updateSubjects, updateEffects]) update(problem, state, null);
    expect(scaledError([state.subjects, state.effects], solve(precision, target).to1DArray())).toBeLessThan(
      1e-7,
    );
  });

  test.each([
    ["subjects", updateSubjects, 0, 12],
    ["effects", updateEffects, 12, 20],
  ])(
    "a draw of the %s lies as far from its mean, under the dense precision, as its noise is long",
    (name, update, from, to) => {
      const start = startAt(ONE, 3);
      const precision = jointSystem(start).precision.subMatrix(from, to - 1, from, to - 1);
      const { problem, state } = start;
      update(problem, state, null);
      const centre = state[name].data.slice();
      for (let seed = 1; seed <= 20; seed++) {
        update(problem, state, createRandom(seed));
        const step = Matrix.columnVector(Array.from(state[name].data, (value, k) => value - centre[k]));
        const random = createRandom(seed);
        expect(step.dot(precision.mmul(step))).toBeCloseTo(sum(centre.map(() => drawNormal(random) ** 2)), 9);
      }
    },
  );
});

describe("the joint distribution", () => {
  const noise = (random, rows, columns) => new Matrix(normalRows(random, rows, columns));
  const whitener = (random, freedom, size) =>
    dense(drawInverseWishartWhitener(random, freedom, identity(size), zeros(size, size)));

  /** The R with Σ⁻¹ = RᵀR over all points. The sampler has no use for the outer coordinates' own covariance, so it is drawn here. */
  function wholeWhitener({ frame, outerFactor, freedom }, state, random) {
    const outer = solve(dense(outerFactor), dense(frame.outer));
    const inner = dense(frame.inner).sub(dense(state.slopes).transpose().mmul(outer));
    const precision = dense(state.precision);
    const root = cholesky(precision.add(precision.transpose()).div(2)).transpose();
    const rest = whitener(random, freedom - inner.rows, outer.rows);
    return new Matrix([...root.mmul(inner).to2DArray(), ...rest.mmul(outer).to2DArray()]);
  }

  const chainOf = (model, conditionals) => (random) => {
    const { blocks, priors, gaps } = model;
    const points = priors.scatter.rows;
    const theta = dense(jointSplines(blocks));
    const precision = () => drawGamma(random, 5) / 4;
    const rough = (rows, precisionOf) =>
      new Matrix(
        Array.from({ length: rows }, (_, i) =>
          blocks.flatMap(({ penaltyFactor }, m) =>
            solve(dense(penaltyFactor).transpose(), noise(random, K, 1))
              .div(Math.sqrt(precisionOf(m, i)))
              .to1DArray(),
          ),
        ),
      );
    const subjectPrecisions = Float64Array.from(blocks, precision);
    const effectPrecisions = blocks.map(() => Float64Array.of(precision(), precision()));
    const B = rough(2, (m, k) => effectPrecisions[m][k]);
    let last = { effects: flat(B), subjects: flat(rough(3, (m) => subjectPrecisions[m]).add(W.mmul(B))) };
    let R = whitener(random, priors.freedom, points).div(Math.sqrt(5 * priors.freedom));
    return () => {
      const y = dense(last.subjects)
        .subMatrixRow(SUBJECT_OF)
        .mmul(theta)
        .add(solve(R, noise(random, points, 6)).transpose());
      const problem = problemOf(model, { y: flat(y), gaps });
      const state = { ...initialState(problem, last), subjectPrecisions, effectPrecisions };
      for (const update of [updateResiduals, ...conditionals]) update(problem, state, random);
      last = state;
      R = wholeWhitener(problem, state, random);
      const departures = flat(dense(state.subjects).sub(W.mmul(dense(state.effects))));
      const omega = (t) => sum(R.getColumn(t).map((value) => value ** 2));
      return {
        subjectPrecision: mean(subjectPrecisions),
        effectPrecision: mean(effectPrecisions.map(mean)),
        firstOmega: omega(0),
        thirdOmega: omega(2),
        subjectSquares: (subjectPrecisions[0] * roughnessOf(blocks[0], departures, 2)) / K,
        effectSquares: (effectPrecisions[0][1] * roughnessOf(blocks[0], state.effects, 1)) / K,
      };
    };
  };
  const EXPECTED = {
    subjectPrecision: 1.25,
    effectPrecision: 1.25,
    firstOmega: 0.2,
    thirdOmega: 0.2,
    subjectSquares: 1,
    effectSquares: 1,
  };

  test.each([
    ["one response", ONE, 25],
    ["two responses with gaps", TWO_WITH_GAPS, 12],
  ])("keeps its prior for %s", (_name, model, length) => {
    expect(beyondFour(jointScores(chainOf(model, CONDITIONALS), EXPECTED, { batches: 40, length }))).toEqual(
      [],
    );
  });

  test("does not when the effects' variance lacks the half before its quadratic form", () => {
    const wrong = ({ blocks }, { effects, effectPrecisions }, random) => {
      for (const k of [0, 1])
        effectPrecisions[0][k] = drawGamma(random, 5 + K / 2) / (4 + roughnessOf(blocks[0], effects, k));
    };
    const conditionals = CONDITIONALS.map((update) => (update === updateEffectVariances ? wrong : update));
    expect(
      beyondFour(jointScores(chainOf(ONE, conditionals), EXPECTED, { batches: 40, length: 10 })),
    ).toContain("effectPrecision");
  });
});
