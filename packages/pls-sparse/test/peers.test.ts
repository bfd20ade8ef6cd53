import { readFileSync } from "node:fs";
import { scaledError, tecator } from "@fixtures";
import { computeMoments } from "@foldwise/moments";
import { pcr, ridge, simpls } from "@foldwise/pls-sparse";
import { expect, test } from "vitest";

const fixture = (name) =>
  JSON.parse(readFileSync(new URL(`./fixtures/${name}.json`, import.meta.url), "utf8"));
const [r, exact, scikit] = ["r-pls", "simpls-exact", "scikit-learn"].map(fixture);

/** For each count of the fixtures: the errors of the fit from the rows and of that from the moments. */
function errors(plugin, { responses, scale, predictions }) {
  const { x, y } = tecator(responses);
  const [data, method] = [{ x: x.slice(0, 200), y: y.slice(0, 200) }, plugin({ components: 20, scale })];
  return [method.fit(data), method.fitMoments(computeMoments(data, { scale }))].map((model) =>
    r.counts.map((components, index) =>
      scaledError(model.predict(x.slice(200), { components }), predictions[index]),
    ),
  );
}

test.each(exact.cases)("SIMPLS equals exact arithmetic for $responses with scale $scale", (expected) => {
  const [fromRows, fromMoments] = errors(simpls, expected);
  expect(Math.max(...fromRows)).toBeLessThan(1e-10);
  expect(Math.max(...fromMoments)).toBeLessThan(1e-6);
});

test.each([0, 1, 2])("SIMPLS equals R pls, as far as R's own rounding allows, case %i", (index) => {
  const [fromRows] = errors(simpls, r.cases[index]);
  for (const [at, components] of r.counts.entries()) {
    // Beyond 10 components R departs from exact arithmetic, by up to 3e-6.
    const own =
      components > 10 ? scaledError(r.cases[index].predictions[at], exact.cases[index].predictions[at]) : 0;
    expect(fromRows[at]).toBeLessThan(1e-7 + own);
  }
});

test.each(r.cases.filter(({ method }) => method === "svdpc"))(
  "PCR equals R pls for $responses with scale $scale",
  (expected) => {
    expect(Math.max(...errors(pcr, expected).flat())).toBeLessThan(1e-7);
  },
);

test.each(scikit.cases)(
  "ridge equals scikit-learn's on $rows rows, case %#",
  ({ rows, weights, predictions }) => {
    const { x, y } = tecator(["water", "fat", "protein"]);
    const model = ridge({ penalties: scikit.penalties }).fit({
      x: x.slice(0, rows),
      y: y.slice(0, rows),
      weights,
    });
    for (const [index, expected] of predictions.entries())
      expect(scaledError(model.predict(x.slice(200), { components: index + 1 }), expected)).toBeLessThan(
        1e-7,
      );
  },
);
