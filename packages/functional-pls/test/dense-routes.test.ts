import { relativeError, scaledError } from "@fixtures";
import { randomProblem } from "@fixtures/plain";
import { createRandom } from "@foldwise/core";
import { apls, functionalPcr, functionalPls } from "@foldwise/functional-pls";
import { crossValidate, labelledFolds, leaveOneOut, permutationTest } from "@foldwise/validate";
import fc from "fast-check";
import { expect, test } from "vitest";
import { peer, unevenAxis, unevenTecator } from "./dense-helpers.js";

const OWN = ["batched", "batched-rows", "rotated", "row-space"];
const data = unevenTecator();

test.each([
  ...[...OWN, "downdate"].map((route) => ["pls", route, functionalPls]),
  ["pls", "rotated", apls],
  ["pcr", "downdate", functionalPcr],
])("leave-one-out of %s by %s on an uneven grid agrees with R (%#)", async (name, route, plugin) => {
  const cv = await crossValidate(plugin({ components: 8 }), data, {
    folds: leaveOneOut(),
    route,
    threads: 1,
  });
  expect(relativeError(cv.rmsecv.slice(1), peer[name].rmsecv)).toBeLessThan(1e-8);
});

test("leave-one-out takes a route of PLS by itself, with the count left to tuning", async () => {
  expect(OWN).toContain((await crossValidate(functionalPls(), data, { folds: leaveOneOut() })).route);
});

test("every route equals the refit, with scaling, weights, several curves and a response curve", async () => {
  const shapes = fc.record({
    seed: fc.nat(),
    scale: fc.constantFrom("none", "x", "y", "xy"),
    variables: fc.constantFrom(7, 40),
    weighted: fc.boolean(),
  });
  const property = fc.asyncProperty(shapes, async ({ seed, scale, variables, weighted }) => {
    const random = createRandom(seed);
    const { data: plain, labels } = randomProblem(random, {
      rows: 30,
      variables,
      responses: 3,
      folds: 4,
      weighted,
    });
    const curve = (from, to) => ({
      x: plain.x.map((row) => row.slice(from, to)),
      axis: unevenAxis(random, to - from),
    });
    const x = { first: curve(0, 3), age: plain.x.map((row) => row[3]), second: curve(4, variables) };
    const input = { x, y: { x: plain.y, axis: unevenAxis(random, 3) }, weights: plain.weights };
    const run = async (route) => {
      const options = { folds: labelledFolds(labels), route, threads: 1 };
      return (await crossValidate(functionalPls({ components: 4, scale }), input, options)).predictions({
        components: 4,
      });
    };
    const expected = await run("refit");
    for (const route of ["downdate", "fold-sums", ...OWN.slice(0, scale.includes("x") ? 2 : 4)])
      expect(scaledError(await run(route), expected), route).toBeLessThan(1e-8);
  });
  await fc.assert(property, { seed: 1, numRuns: 16 });
});

test("shuffled responses reuse the weighted plan", async () => {
  const { x, y } = unevenTecator(["fat", "water", "protein"]);
  const input = { x: x.slice(0, 40), axis: data.axis, y: { x: y.slice(0, 40), axis: [0, 1, 10] } };
  const run = (route) => permutationTest(functionalPls({ components: 3 }), input, { permutations: 3, route });
  const [fast, plain] = [await run("rotated"), await run("refit")];
  expect(relativeError(fast.permuted, plain.permuted)).toBeLessThan(1e-8);
});
