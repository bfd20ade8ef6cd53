import { createRandom } from "@foldwise/core";
import { fpca, pairedFpca } from "@foldwise/functional";
import { describe, expect, test } from "vitest";
import { evenAxis, waveCurves } from "./dense-smoother.js";

const offBy = (found, truth) => Math.abs(found / truth - 1);

describe.each([
  [21, 0.1],
  [21, 1],
  [100, 0.03],
])("on %i points with a noise deviation of %f, the noise variance is within 20%%", (points, deviation) => {
  const [data, other] = [1, 2].map((seed) => waveCurves(60, evenAxis(points), deviation, seed));

  test.each(["face", "s-smooth"])("by %s", (method) => {
    expect(offBy(fpca(data, { method }).noiseVariance, deviation ** 2)).toBeLessThan(0.2);
  });

  test("in pairs", () => {
    expect(offBy(pairedFpca(data, other).noiseVariance, deviation ** 2)).toBeLessThan(0.2);
  });

  test("with gaps", () => {
    const random = createRandom(3);
    const x = data.x.map((row) => row.map((value) => (random.uniform() < 0.15 ? Number.NaN : value)));
    expect(offBy(fpca({ x, axis: data.axis }).noiseVariance, deviation ** 2)).toBeLessThan(0.2);
  });
});
