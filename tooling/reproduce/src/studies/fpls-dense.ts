// del Val Moncholí (2024): the test R² of Table 4.7, and how clusters of eigenvalues speed PLS towards least squares.
import { fileURLToPath } from "node:url";
import { createRandom, type DataSet, type Method, type Random, toDataSet } from "@foldwise/core";
import { quantile } from "@foldwise/core/statistics";
import { apls, functionalPcr, functionalPls, type OlsComparison } from "@foldwise/functional-pls";
import { readDataSet } from "@foldwise/io/node";
import { type Matrix, multiply } from "@foldwise/linalg";
import { orthonormalizeRow } from "@foldwise/linalg/toolkit";
import { normalMatrix } from "../simulation/curves.js";
import { NEEDS_R, readGasoline } from "../simulation/gasoline.js";
import { deviation, mean } from "../simulation/replicates.js";
import type { Finding, Study } from "../study.js";
import { meanSquaredError, randomSplit } from "./fpls/splits.js";

const TECATOR = fileURLToPath(new URL("../../../../apps/examples/data/tecator.csv", import.meta.url));
const SPLITS = 200;

/** The median test R² over random 80/20 splits, and it as text with its 5% and 95% points. */
function testR2(method: Method, data: DataSet): { middle: number; measured: string } {
  const random = createRandom(1);
  const values = Array.from({ length: SPLITS }, () => {
    const { training, test } = randomSplit(data, random);
    const y = test.y.data;
    return 1 - meanSquaredError(y, method.fit(training).predict(test.x).data) / meanSquaredError(y, mean(y));
  });
  const [low, middle, high] = [0.05, 0.5, 0.95].map((share) => quantile(values, share));
  return { middle, measured: `${middle.toFixed(3)} (${low.toFixed(3)} to ${high.toFixed(3)})` };
}

const quantityFor = (name: string): string => `Test R², ${name}: median (5% to 95%) of ${SPLITS} splits`;

async function* tecator(): AsyncIterable<Finding> {
  const data = toDataSet((await readDataSet(TECATOR, { y: "fat" })).data);
  for (const [name, method, published] of [
    ["PLS, 13 components", functionalPls({ components: 13 }), 0.957],
    ["PLS, count tuned", functionalPls(), 0.957],
    ["PCR, 32 components", functionalPcr({ components: 32 }), 0.953],
  ] as const) {
    const { middle, measured } = testR2(method, data);
    const gate = { text: "within 0.015", met: Math.abs(middle - published) <= 0.015 };
    yield { quantity: quantityFor(name), published: `${published} (one split)`, measured, gate };
  }
}

function* gasoline(): Iterable<Finding | string> {
  const read = readGasoline();
  if (!read) return yield NEEDS_R;
  const data = toDataSet(read);
  for (const [name, method, published] of [
    ["PLS, 4 components", functionalPls({ components: 4 }), 0.938],
    ["PCR, 5 components", functionalPcr({ components: 5 }), 0.934],
  ] as const) {
    const { middle, measured } = testR2(method, data);
    const gate = { text: "0.93 or more", met: middle >= 0.93 };
    yield { quantity: quantityFor(name), published: `${published} (one split)`, measured, gate };
  }
  const [reference, ...others] = [
    functionalPls({ components: 20 }),
    functionalPls({ components: 20, solver: "conjugate-gradients" }),
    apls({ components: 20 }),
  ].map((method) => method.fit(data).fitted.slope().coefficients);
  const gap = Math.max(
    ...others.map((slope) => Math.sqrt(meanSquaredError(slope, reference) / meanSquaredError(reference, 0))),
  );
  yield {
    quantity: "Slopes of conjugate gradients and APLS against NIPALS, 20 components: relative distance",
    published: "0 in exact arithmetic",
    measured: gap.toExponential(0),
    gate: { text: "at most 1e-5", met: gap <= 1e-5 },
  };
}

const [DIMENSION, SAMPLES, REPLICATES] = [30, 1000, 200];
const clusters =
  (...centres: number[]) =>
  (random: Random, d: number): number =>
    Math.abs(centres[d % centres.length] + 0.1 * random.normal());

/** The thesis has plots only; `expected` is from a NumPy prototype. */
const SPECTRA = [
  {
    name: "evenly spaced",
    eigenvalue: (_: Random, d: number) => 2.5 + (5 * d) / (DIMENSION - 1),
    expected: [0.062, 4.8e-3, 3.4e-4],
  },
  { name: "one cluster", eigenvalue: clusters(5), expected: [3.6e-4, 2.0e-7, 1.1e-10] },
  { name: "two clusters", eigenvalue: clusters(2.5, 7.5), expected: [0.11, 5.6e-4, 6.3e-5] },
  { name: "three clusters", eigenvalue: clusters(2.5, 5, 7.5), expected: [0.094, 0.012, 9.3e-5] },
  { name: "three clusters, one near 0", eigenvalue: clusters(0.2, 5, 7.5), expected: [0.049, 0.015, 7.8e-3] },
];

function orthonormalRows(rows: Matrix): Matrix {
  for (let row = 0; row < rows.rows; row++) orthonormalizeRow(rows, row);
  return rows;
}

/** Gaussian rows whose sample covariance has exactly the drawn eigenvalues. */
function replicate(random: Random, eigenvalue: (random: Random, d: number) => number): OlsComparison {
  // Rows orthogonal to a first row of ones are centred.
  const draws = normalMatrix(random, DIMENSION + 1, SAMPLES);
  draws.data.fill(1, 0, SAMPLES);
  const white = { ...draws, rows: DIMENSION, data: orthonormalRows(draws).data.subarray(SAMPLES) };
  const axes = orthonormalRows(normalMatrix(random, DIMENSION, DIMENSION));
  const roots = Array.from({ length: DIMENSION }, (_, d) => Math.sqrt(SAMPLES * eigenvalue(random, d)));
  const coloured = { ...axes, data: axes.data.map((value, at) => value * roots[Math.floor(at / DIMENSION)]) };
  const x = multiply(white, coloured, { transposeA: true });
  const signal = multiply(
    x,
    roots.map(() => [random.uniform()]),
  ).data;
  const noise = 0.1 * deviation(signal);
  const method = functionalPls({ components: 3, compareOls: true, quadratureWeights: roots.map(() => 1) });
  return method.fit({ x, y: signal.map((value) => value + noise * random.normal()) }).fitted
    .olsComparison as OlsComparison;
}

function* convergence(): Iterable<Finding> {
  const shown = (values: number[]): string => values.map((value) => value.toExponential(1)).join(", ");
  for (const { name, eigenvalue, expected } of SPECTRA) {
    const random = createRandom(1);
    const runs = Array.from({ length: REPLICATES }, () => replicate(random, eigenvalue));
    const means = expected.map((_, a) => mean(runs.map(({ distance }) => distance[a])));
    const isBounded = runs.every(({ distance, bound }) => distance.every((value, a) => value <= bound[a]));
    yield {
      quantity: `Mean distance to least squares at 1, 2 and 3 components: ${name}`,
      published: `${shown(expected)} (NumPy prototype)`,
      measured: shown(means),
      gate: {
        text: "within 30%, and never above the bound",
        met: isBounded && means.every((value, a) => Math.abs(value / expected[a] - 1) <= 0.3),
      },
    };
  }
}

export const studies: Study[] = [
  { name: "fpls-tecator-real", title: "Functional PLS: Tecator", run: tecator },
  { name: "fpls-gasoline-real", title: "Functional PLS: gasoline", run: gasoline },
  { name: "fpls-convergence", title: "Functional PLS: eigenvalue clusters", run: convergence },
];
