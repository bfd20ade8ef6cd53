import { normalRows, scaledError } from "@fixtures";
import { toMatrix, zeros } from "@foldwise/linalg";
import { centreRows } from "@foldwise/linalg/toolkit";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createRandom } from "../../core/dist/index.js";

test("rows are centred as the formula says, small or large, picked or consecutive, with or without padding", () => {
  const widths = fc.array(fc.integer({ min: 1, max: 130 }), { minLength: 1, maxLength: 2 });
  const property = fc.property(
    widths,
    fc.integer({ min: 1, max: 150 }),
    fc.nat(1),
    fc.boolean(),
    fc.nat(),
    (parts, count, padding, picked, seed) => {
      const random = createRandom(seed);
      const sources = parts.map((width) => normalRows(random, 150, width));
      const width = parts.reduce((a, b) => a + b);
      const [shift, remainder, factor] = normalRows(random, 3, width).map((row) => Float64Array.from(row));
      const weights = new Float64Array(150).map(random.uniform);
      const rows = Array.from({ length: count }, (_, i) => (picked ? random.integer(150) : i));
      const target = zeros(count, width + padding);
      const [sums, squares] = [0, 1].map(() => new Float64Array(width).fill(1));
      target.data.fill(Number.NaN);
      centreRows(
        sources.map((source) => toMatrix(source)),
        rows,
        { shift, remainder, factor, weights, target, sums, squares },
      );

      const values = rows.map((row) =>
        sources
          .flatMap((source) => source[row])
          .map((x, k) => Math.sqrt(weights[row]) * factor[k] * (x - shift[k] - remainder[k])),
      );
      const total = (term) =>
        values[0].map((_, k) => values.reduce((sum, row, i) => sum + term(row[k], weights[rows[i]]), 1));
      expect(
        scaledError(
          target,
          values.map((row) => [...row, ...Array(padding).fill(0)]),
        ),
      ).toBeLessThan(1e-15);
      expect(
        scaledError(
          [sums, squares],
          [total((value, w) => Math.sqrt(w) * value), total((value) => value ** 2)],
        ),
      ).toBeLessThan(1e-14);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 80 });
});
