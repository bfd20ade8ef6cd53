import { createRandom } from "@foldwise/core";
import { expect, test } from "vitest";

test("the stream is xoshiro128**, written here again with big integers", () => {
  const word = (value) => BigInt.asUintN(32, value);
  const rotate = (value, bits) => word((value << bits) | (value >> (32n - bits)));
  const fold = (value, bits) => value ^ (value >> bits);
  const scramble = (value) => fold(word(fold(word(fold(value, 16n) * 0x85ebca6bn), 13n) * 0xc2b2ae35n), 16n);
  let [a, b, c, d] = [1n, 2n, 3n, 4n].map((index) => scramble(word(42n + index * 0x9e3779b9n)));
  const next = () => {
    const result = word(rotate(word(b * 5n), 7n) * 9n);
    [a, b, c, d] = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ word(b << 9n), rotate(d ^ b, 11n)];
    return result;
  };
  const random = createRandom(42);
  for (let i = 0; i < 100; i++)
    expect(random.uniform()).toBe(Number(((next() >> 5n) << 26n) + (next() >> 6n)) / 2 ** 53);
});

test("normal values have mean 0 and variance 1, and every order of three is equally likely", () => {
  const random = createRandom(1);
  const count = 60_000;
  const values = Array.from({ length: count }, random.normal);
  expect(Math.abs(values.reduce((sum, value) => sum + value) / count)).toBeLessThan(4 / Math.sqrt(count));
  expect(Math.abs(values.reduce((sum, value) => sum + value * value, 0) / count - 1)).toBeLessThan(
    4 * Math.sqrt(2 / count),
  );
  const seen = {};
  for (let i = 0; i < count; i++) {
    const order = random.permutation(3).join("");
    seen[order] = (seen[order] ?? 0) + 1;
  }
  expect(Object.keys(seen)).toHaveLength(6);
  for (const times of Object.values(seen))
    expect(Math.abs(times - count / 6)).toBeLessThan(4 * Math.sqrt(count / 6));
});

test("a seed that is not a 32-bit whole number is refused", () => {
  for (const seed of [-1, 0.5, 2 ** 32, Number.NaN]) expect(() => createRandom(seed)).toThrow("seed must be");
});
