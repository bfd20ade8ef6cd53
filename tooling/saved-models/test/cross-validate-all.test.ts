// Here, because this is where all the methods meet.
import { scaledError, tecator } from "@fixtures";
import { pipeline } from "@foldwise/core";
import { pls } from "@foldwise/pls";
import { ridge, spls } from "@foldwise/pls-sparse";
import { savgol } from "@foldwise/preprocess-savgol";
import { msc } from "@foldwise/preprocess-scatter";
import { snv } from "@foldwise/preprocess-snv";
import { crossValidate, crossValidateAll, leaveOneOut } from "@foldwise/validate";
import { expect, test } from "vitest";

const data = tecator();
const chains = [[], [snv()], [msc()], ...[7, 11, 15].map((window) => [savgol({ window, derivative: 1 })])];
const methods = chains.flatMap((steps) =>
  [pls({ components: 4 }), ridge({ penalties: [0.01] }), spls({ components: 2 })].map((method) =>
    pipeline(steps, method),
  ),
);

test.each([1, 2])(
  "every route gives the out-of-fold predictions of a refit, on %i threads",
  async (threads) => {
    const results = await crossValidateAll(methods, data, { threads });
    expect(new Set(results.map(({ route }) => route)).size).toBeGreaterThan(2);
    for (const [i, method] of methods.entries()) {
      const refit = await crossValidate(method, data, { route: "refit" });
      const at = { components: refit.maxComponents };
      expect(scaledError(results[i].predictions(at).data, refit.predictions(at).data)).toBeLessThan(1e-7);
    }
  },
);

test("a method that fails gives its reason, and the others go on", async () => {
  const [failed, sound] = await crossValidateAll([pls({ components: 500 }), pls()], data, {
    folds: leaveOneOut(),
  });
  expect([failed.error, sound.folds]).toEqual([expect.stringMatching(/500 components were asked for/), 215]);
});
