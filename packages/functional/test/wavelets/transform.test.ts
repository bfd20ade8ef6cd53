import { readFileSync } from "node:fs";
import { normalRows } from "@fixtures";
import { createRandom } from "@foldwise/core";
import { waveletPackets, waveletTransform } from "@foldwise/functional/wavelets";
import { gram, multiply, zeros } from "@foldwise/linalg";
import fc from "fast-check";
import { expect, test } from "vitest";

const { cases } = JSON.parse(readFileSync(new URL("../fixtures/wavelets.json", import.meta.url), "utf8"));
const wave = (length) => Array.from({ length }, (_, i) => ((7 * i * i + 3 * i + 5) % 31) / 16 - 1);
const create = (options) => (options.order ? waveletPackets(options) : waveletTransform(options));
function expectSame(actual, expected) {
  expect(actual.length).toBe(expected.length);
  expect(actual.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0)).toBeLessThan(
    1e-12,
  );
}

test.each(cases)("$options equals PyWavelets both ways", ({ options, sizes, forward, inverse }) => {
  const transform = create(options);
  expect(transform.blocks.map(({ size }) => size)).toEqual(sizes);
  expectSame(transform.forward(wave(options.length)), forward);
  expectSame(transform.inverse(wave(transform.size)), inverse);
});

test("the inverse undoes the transform, and the matrices say what the fast transforms do", () => {
  const anyOptions = fc.record({
    length: fc.integer({ min: 1, max: 40 }),
    levels: fc.integer({ min: 1, max: 4 }),
    wavelet: fc.integer({ min: 1, max: 10 }).map((moments) => `db${moments}`),
    boundary: fc.constantFrom("periodization", "zero", "periodic", "symmetric"),
    order: fc.constantFrom(null, "natural", "frequency"),
  });
  const property = fc.property(anyOptions, (options) => {
    const { length } = options;
    const transform = create(options);
    const x = normalRows(createRandom(length), 2, length);
    const coefficients = transform.forwardRows(x);
    const functions = transform.functions();
    expectSame(transform.inverseRows(coefficients).data, x.flat());
    expectSame(multiply(x, transform.forwardMatrix()).data, coefficients.data);
    expectSame(transform.innerProducts(x[0]), multiply([x[0]], functions, { transposeB: true }).data);
    expectSame(
      gram(functions).data,
      zeros(length, length).data.map((_, i) => Number(i % (length + 1) === 0)),
    );

    const { rows, columns, starts, indices, values } = transform.sparseFunctions();
    const filled = zeros(rows, columns).data;
    for (let row = 0; row < rows; row++)
      for (let i = starts[row]; i < starts[row + 1]; i++) filled[row * columns + indices[i]] = values[i];
    expectSame(filled, functions.data);
    expect(values.includes(0)).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("blocks are labelled by their filters", () => {
  const paths = ({ blocks }) => blocks.map(({ path }) => path);
  const transform = waveletTransform({ length: 8, levels: 2 });
  expect(paths(transform)).toEqual(["aa", "ad", "d"]);
  expect([...transform.blockOf]).toEqual([0, 0, 1, 1, 2, 2, 2, 2]);
  expect(paths(waveletPackets({ length: 8, levels: 2, order: "frequency" }))).toEqual([
    "aa",
    "ad",
    "dd",
    "da",
  ]);
});

test("a transform can overwrite its input", () => {
  const transform = waveletTransform({ length: 16, levels: 2 });
  const values = Float64Array.from(wave(16));
  expect(transform.forward(values, values)).toBe(values);
  expect(values).toEqual(transform.forward(wave(16)));
});

test("bad settings and data are refused by name and place", () => {
  const options = { length: 2, levels: 1 };
  expect(() => waveletTransform({ ...options, wavelet: "db11" })).toThrow(/db10; received db11/);
  expect(() => waveletTransform({ ...options, boundary: "wrap" })).toThrow(/symmetric; received wrap/);
  expect(() => waveletPackets({ ...options, levels: 13 })).toThrow(/levels .* received 13/);
  expect(() => waveletTransform(options).forward([1])).toThrow(/must have 2 values; received 1/);
  expect(() => waveletTransform(options).forwardRows([[1, Number.NaN]])).toThrow(/row 1: signal, value 2/);
  expect(() => waveletTransform({ length: 20_000, levels: 1 }).functions()).toThrow(/20000 × 20000/);
});
