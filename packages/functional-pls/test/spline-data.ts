import { readFileSync } from "node:fs";
import { tecator } from "@fixtures";
import { createRandom } from "@foldwise/core";

export const peer = JSON.parse(readFileSync(new URL("./fixtures/spline.json", import.meta.url), "utf8"));

const all = tecator();
export const meat = { x: all.x.slice(0, 80), y: all.y.slice(0, 80).flat(), axis: all.axis };
export const newMeat = all.x.slice(200, 206);

/** Curves of ten bumps on [0, 1]. The response depends on those centred at 0.15 and 0.25. */
export function bumps(seed, rows = 40, points = 41, noise = 0.05) {
  const random = createRandom(seed);
  const axis = Array.from({ length: points }, (_, j) => j / (points - 1));
  const heights = Array.from({ length: rows }, () => Array.from({ length: 10 }, () => random.normal()));
  const x = heights.map((row) =>
    axis.map(
      (t) =>
        row.reduce((sum, height, k) => sum + height * Math.exp(-(((t - 0.05 - k / 10) / 0.07) ** 2)), 1) +
        0.01 * random.normal(),
    ),
  );
  const y = heights.map((row) => 5 + row[1] + row[2] + noise * random.normal());
  return { x, y, axis, samples: y.map((_, i) => `s${i + 1}`) };
}

export const pick = (data, rows) => ({
  axis: data.axis,
  x: rows.map((i) => data.x[i]),
  y: rows.map((i) => data.y[i]),
  weights: data.weights && rows.map((i) => data.weights[i]),
});

export const codes = (model) => model.warnings.map(({ code }) => code);
