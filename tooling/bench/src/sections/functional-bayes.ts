import { createRandom, type DataInput, type Method } from "@foldwise/core";
import {
  functionalQuantile,
  hierarchicalFosr,
  pointwiseQuantile,
  waveletHistorical,
} from "@foldwise/functional-bayes";
import { zeros } from "@foldwise/linalg";
import { type Context, seconds, secondsOf, startTable, times } from "../measure.js";

const CURVES = 300;
const CURVES_EACH = 5;
const POINTS = 64;
const SHORT = { chains: 1, burnIn: 100, draws: 400 };

/** Random walks that share a level within a subject, whose first covariate adds a bump; and a second curve that lags them. */
function simulate(curves: number, points: number): { onScalars: DataInput; onCurve: DataInput } {
  const random = createRandom(1);
  const axis = Array.from({ length: points }, (_, t) => t / points);
  const groups = Array.from({ length: curves }, (_, row) => Math.floor(row / CURVES_EACH));
  const subjects = Array.from({ length: curves / CURVES_EACH }, () => [0, 1, 2].map(() => random.normal()));
  const [y, later] = [zeros(curves, points), zeros(curves, points)];
  for (const [row, i] of groups.entries()) {
    const [dose, , level] = subjects[i];
    for (let t = 0, at = row * points, walk = 0, memory = 0; t < points; t++, at++) {
      walk = 0.8 * walk + 0.5 * random.normal();
      y.data[at] = level + walk + dose * Math.exp(-((axis[t] - 0.6) ** 2) / 0.02);
      memory = 0.9 * memory + y.data[at];
      later.data[at] = memory + random.normal();
    }
  }
  const x = { dose: groups.map((i) => subjects[i][0]), age: groups.map((i) => subjects[i][1]) };
  return { onScalars: { x, y: { x: y, axis }, groups }, onCurve: { x: y, axis, y: { x: later, axis } } };
}

export async function bayesianModels({ runs }: Context): Promise<void> {
  const sets = [simulate(CURVES, POINTS), simulate(10 * CURVES, POINTS), simulate(CURVES, 4 * POINTS)];
  const row = startTable(
    `Bayesian models, ${CURVES} curves of ${POINTS} points from ${CURVES / CURVES_EACH} subjects, with bands`,
    ["Method", "Time", "10 times the curves", "Growth", "4 times the points", "Growth"],
  );
  function measure(name: string, method: Method, form: "onScalars" | "onCurve" = "onScalars"): number[] {
    method.fit(sets[0][form]);
    const all = sets.map((set) => secondsOf(runs, () => method.fit(set[form])));
    row(name, seconds(all[0]), ...all.slice(1).flatMap((time) => [seconds(time), times(time / all[0])]));
    return all;
  }
  const gibbs = measure("Hierarchical, Gibbs, 5000 sweeps", hierarchicalFosr({ basisSize: 10 }));
  const variational = measure(
    "Hierarchical, variational",
    hierarchicalFosr({ basisSize: 10, inference: "variational" }),
  );
  const [first, ...others] = gibbs.map((time, k) => times(time / variational[k]));
  row("Gibbs over variational", first, ...others.flatMap((ratio) => [ratio, ""]));
  measure("Functional quantile, 500 sweeps", functionalQuantile(SHORT));
  measure("Pointwise quantile, 200 resamples", pointwiseQuantile({ resamples: 200 }));
  measure("Historical, 500 sweeps", waveletHistorical({ ...SHORT, packetShare: 0.25 }), "onCurve");
}
