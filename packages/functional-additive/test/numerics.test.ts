// The inner workings, which the package does not export.
import { createRandom, toDataSet } from "@foldwise/core";
import { defaultBackend, gram, multiply, toMatrix, transpose } from "@foldwise/linalg";
import { cholesky, invertFactored, logDeterminant } from "@foldwise/linalg/toolkit";
import { expect, test } from "vitest";
import { factorArrow, solveArrow } from "../src/arrow/factor.js";
import { invertArrow } from "../src/arrow/inverse.js";
import { addDiagonal, emptyArrow, withLinks } from "../src/arrow/matrix.js";
import { analysePattern } from "../src/arrow/pattern.js";
import { observedPoints } from "../src/design/design.js";
import { addProduct, transposedProduct } from "../src/design/products.js";
import { linksIn, quadraticForms } from "../src/design/quadratic.js";
import { evaluate } from "../src/estimation/criterion.js";
import { differentiator } from "../src/estimation/derivatives.js";
import { familyOf } from "../src/families/catalogue.js";
import { setUp } from "../src/fit/problem.js";
import { bandOf, createSpline } from "../src/terms/spline.js";
import { caseData, FAMILIES, grid, largestGap, SETTINGS } from "./cases.js";

const backend = defaultBackend();
const POINTS = {
  gaussian: [[0.7], [-1.2, 0.4]],
  binomial: [[], [0, 3, 7]],
  poisson: [[], [0, 4]],
  gamma: [[0.3], [0.2, 3]],
  beta: [[9], [0.05, 0.7]],
  "negative-binomial": [[0.8], [0, 5, 2000]],
  "scaled-t": [
    [4, 0.6],
    [-3, 0.4],
  ],
  tweedie: [
    [1.4, 0.8],
    [0, 2.5],
  ],
  "zero-inflated-poisson": [
    [-0.4, 0.7],
    [0, 1, 6],
  ],
  ordered: [
    [1.2, 0.7],
    [1, 2, 3, 4],
  ],
};

function densityOf(name) {
  const density = familyOf(name, [1, 2, 3, 4]).density(POINTS[name][0]);
  const at = (y, link) => {
    const out = new Float64Array(4);
    density.at(y, link, 7, out);
    return out;
  };
  return { ...density, at, chance: (y, link) => Math.exp(at(y, link)[0] + density.constant(y, 7)) };
}

test.each(FAMILIES)("%s: score, weight and the weight's slope match central differences", (name) => {
  const { at } = densityOf(name);
  for (const y of POINTS[name][1]) {
    for (const link of [-2.5, -0.3, 1.6]) {
      const slopes = at(y, link + 1e-5).map((up, k) => (up - at(y, link - 1e-5)[k]) / 2e-5);
      expect(largestGap(at(y, link).subarray(1), [slopes[0], -slopes[1], slopes[2]])).toBeLessThan(1e-5);
    }
  }
});

test.each([
  ["binomial", 0, 7, 7],
  ["poisson", 0, 60, 1],
  ["negative-binomial", 0, 200, 1],
  ["zero-inflated-poisson", 0, 60, 1],
  ["ordered", 1, 4, 1],
])("%s: the chances sum to 1 and give the mean", (name, from, to, trials) => {
  const { chance, mean } = densityOf(name);
  const values = Array.from({ length: to - from + 1 }, (_, k) => from + k);
  expect(values.reduce((sum, y) => sum + chance(y, 0.6), 0)).toBeCloseTo(1, 10);
  expect(values.reduce((sum, y) => sum + y * chance(y, 0.6), 0)).toBeCloseTo(trials * mean(0.6), 10);
});

test.each([0.5, 1e-4])("Tweedie's density integrates to 1 at dispersion %d", (dispersion) => {
  const density = familyOf("tweedie", []).density([1.25, dispersion]);
  const out = new Float64Array(4);
  const chance = (y) => {
    density.at(y, 0, 1, out);
    return Math.exp(out[0] + density.constant(y, 1));
  };
  let sum = chance(0);
  for (let y = 0.002; y < 20; y += 0.004) sum += 0.004 * chance(y);
  expect(sum).toBeCloseTo(1, 7);
});

test.each([...FAMILIES, "concurrent", "crossed"])(
  "%s: the criterion's gradient matches central differences",
  (name) => {
    const data = toDataSet(caseData(name), { responseGaps: true });
    const problem = setUp({ cyclic: false, ...SETTINGS[name] }, data, { ...data, backend });
    const { place, coefficients } = problem.start;
    const centre = evaluate(problem, place, coefficients);
    const { gradient } = differentiator(problem)(centre);
    // Along a random direction, a fault in any coordinate shows.
    const random = createRandom(1);
    const direction = place.map(() => (random.uniform() < 0.5 ? -1 : 1) * (0.5 + random.uniform()));
    const valueAt = (step) =>
      evaluate(
        problem,
        place.map((at, j) => at + step * direction[j]),
        centre.mode.coefficients,
      ).value;
    const difference = (step) => (valueAt(step) - valueAt(-step)) / (2 * step);
    const slope = gradient.reduce((sum, value, j) => sum + value * direction[j], 0);
    expect(Math.abs(slope - (4 * difference(0.01) - difference(0.02)) / 3)).toBeLessThan(
      1e-5 * Math.max(1, Math.abs(slope)),
    );
  },
);

/** Gaps, every kind of block, crossed and unknown levels, and more curves than one batch. */
function randomDesign(random) {
  const pick = (count) => Math.floor(count * random.uniform());
  const normals = (rows, columns) => ({
    rows,
    columns,
    data: new Float64Array(rows * columns).map(() => random.normal()),
  });
  const y = normals(125 + pick(10), 5);
  const points = observedPoints({ ...y, data: y.data.map((value) => (value > 0.3 ? Number.NaN : value)) });
  const bands = [1, 3, 6].map((size) =>
    bandOf(
      createSpline({ domain: [0, 1], size, order: 1, cyclic: size > 1 && pick(2) === 0 }),
      Float64Array.from(grid(5)),
    ),
  );
  let [size, nodes] = [0, []];
  const block = (count) => {
    const band = bands[pick(3)];
    size += count * band.size;
    return { start: size - count * band.size, band };
  };
  const curveBlocks = [1, 2, 2].map((count) => ({ ...block(count), features: normals(y.rows, count) }));
  const pointBlocks = [2, 1].map((count) => ({
    ...block(count),
    features: normals(points.curve.length, count),
  }));
  const fixed = size;
  const levelBlocks = [7, 4, 3].map((count) => {
    const placed = { ...block(count), firstNode: nodes.length, scale: normals(y.rows, 1).data };
    nodes = [...nodes, ...new Array(count).fill(placed.band.size)];
    return { ...placed, level: new Int32Array(y.rows).map(() => (pick(4) === 0 ? pick(count) : -1)) };
  });
  return { design: { points, size, curveBlocks, pointBlocks, levelBlocks }, fixed, nodes };
}

function stacked({ points, size, curveBlocks, pointBlocks, levelBlocks }) {
  return toMatrix(
    Array.from(points.curve, (i, m) => {
      const row = new Array(size).fill(0);
      const put = ({ start, band }, feature, value) => {
        for (let at = points.position[m] * band.width, k = 0; k < band.width; k++, at++)
          row[start + feature * band.size + band.functions[at]] = value * band.values[at];
      };
      for (const block of [...curveBlocks, ...pointBlocks]) {
        const { columns, data } = block.features;
        for (let f = 0; f < columns; f++)
          put(block, f, data[(curveBlocks.includes(block) ? i : m) * columns + f]);
      }
      for (const block of levelBlocks) if (block.level[i] >= 0) put(block, block.level[i], block.scale[i]);
      return row;
    }),
  );
}

test.each([1, 2, 3])("structured and stacked computations agree, seed %d", (seed) => {
  const random = createRandom(seed);
  const { design, fixed, nodes } = randomDesign(random);
  const dense = stacked(design);
  const weights = new Float64Array(dense.rows).map(() => random.uniform());
  const vector = new Float64Array(design.size).map(() => random.normal());
  const product = new Float64Array(dense.rows);
  addProduct(design, vector, product, backend);
  expect(largestGap(product, multiply([vector], transpose(dense)).data)).toBeLessThan(1e-9);
  expect(
    largestGap(transposedProduct(design, weights, backend), multiply([weights], dense).data),
  ).toBeLessThan(1e-9);

  const hessian = gram({
    ...dense,
    data: dense.data.map((value, at) => value * Math.sqrt(weights[Math.floor(at / dense.columns)])),
  });
  for (let k = 0; k < design.size; k++) hessian.data[k * (design.size + 1)] += 1;
  const inverse = invertFactored(cholesky(hessian));
  const forms = quadraticForms(design, backend);
  const narrow = forms.gram(weights, emptyArrow(fixed, analysePattern(nodes, linksIn(design.levelBlocks))));
  const arrow = withLinks(narrow, [
    [0, 7],
    [1, 13],
  ]);
  addDiagonal(arrow, new Float64Array(design.size).fill(1));
  const factor = factorArrow(arrow, backend);
  expect(factor.logDeterminant).toBeCloseTo(logDeterminant(cholesky(hessian)), 9);
  expect(largestGap(solveArrow(factor, vector), multiply([vector], inverse).data)).toBeLessThan(1e-9);
  const variances = forms.variances(invertArrow(factor, emptyArrow(fixed, arrow.pattern), backend), product);
  const all = multiply(multiply(dense, inverse), dense, { transposeB: true });
  expect(
    largestGap(
      variances,
      variances.map((_, m) => all.data[m * (dense.rows + 1)]),
    ),
  ).toBeLessThan(1e-9);
});

test("nested levels are stored in space proportional to their number", () => {
  const entries = (subjects) => {
    const links = Array.from({ length: 3 * subjects }, (_, curve) => [
      curve,
      3 * subjects + (curve % subjects),
    ]);
    return analysePattern(new Array(4 * subjects).fill(5), links).columns.length;
  };
  expect(entries(1000)).toBe(100 * entries(10));
});
