import { createRandom } from "@foldwise/core";

/** Mixtures of three bands on 48 points, with scatter. `respond` gets the amounts and a normal deviate. */
export function mixtures(seed, rows, respond) {
  const random = createRandom(seed);
  const axis = Array.from({ length: 48 }, (_, k) => 1000 + 4 * k);
  const band = (at, centre) => Math.exp(-(((at - centre) / 18) ** 2));
  const amounts = Array.from({ length: rows }, () => [0, 1, 2].map(() => random.uniform()));
  const x = amounts.map(([a, b, c]) => {
    const [gain, offset] = [1 + 0.2 * random.normal(), 0.3 * random.normal()];
    const pure = (at) => at / 100 + a * band(at, 1040) + b * band(at, 1090) + c * band(at, 1150);
    return axis.map((at) => offset + gain * pure(at) + 0.002 * random.normal());
  });
  return {
    x,
    axis,
    y: amounts.map((own) => respond(own, random.normal())),
    samples: x.map((_, row) => `s${row}`),
  };
}

export const curved = ([a, b], noise) => 10 * a * a + 6 * a * b + 0.1 * noise;
export const straight = ([a, b], noise) => 10 * a + 2 * b + 0.1 * noise;
