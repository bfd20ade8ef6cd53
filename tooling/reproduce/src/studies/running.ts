// The rugby matches of Guan (2020) are not public, so these are simulated ones whose true probability is known.
import { createRandom, type DataInput, type Model } from "@foldwise/core";
import { normalCdf, normalQuantile } from "@foldwise/core/statistics";
import { type RunningProbabilityFitted, runningProbability } from "@foldwise/functional-sparse";
import { toRows } from "@foldwise/linalg";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study } from "../study.js";
import { type CurveTable, realStudy, WEATHER } from "./local/real.js";

const MINUTES = Array.from({ length: 80 }, (_, j) => j + 1);
const CORRELATION = 0.4;

function runningTotals(steps: readonly number[]): number[] {
  let total = 0;
  return steps.map((step) => {
    total += step;
    return total;
  });
}

const probabilities = (model: Model<RunningProbabilityFitted>, data: DataInput): number[][] =>
  toRows(model.fitted.probabilities(model.transform(data).x));

/** The score is a random walk whose drift gives the prior; the side that leads at the end wins. */
function* simulation(): Iterable<Finding> {
  const random = createRandom(1);
  const [training, test] = [552, 2000].map((count) => {
    const prior = Array.from({ length: count }, () => 0.15 + 0.7 * random.uniform());
    const drifts = prior.map((chance) => normalQuantile(chance) / Math.sqrt(80));
    const steps = drifts.map((drift) => MINUTES.map(() => drift + random.normal()));
    const score = steps.map(runningTotals);
    const play = steps.map((row) =>
      runningTotals(
        row.map((step) => CORRELATION * step + Math.sqrt(1 - CORRELATION ** 2) * random.normal()),
      ),
    );
    const y = score.map((row) => (row[79] > 0 ? "win" : "loss"));
    return {
      data: { x: { play: { x: play, axis: MINUTES }, score: { x: score, axis: MINUTES }, prior }, y },
      score,
      drifts,
    };
  });
  const found = probabilities(runningProbability().fit(training.data), test.data);
  const accuracy = (chances: readonly number[]): number =>
    mean(chances.map((chance, i) => Number(chance > 0.5 === (test.data.y[i] === "win"))));
  for (const minute of [10, 40, 70]) {
    const truth = test.score.map((row, i) =>
      normalCdf((row[minute - 1] + test.drifts[i] * (80 - minute)) / Math.sqrt(80 - minute)),
    );
    const own = found.map((row) => row[minute - 1]);
    const gap = mean(own.map((chance, i) => Math.abs(chance - truth[i])));
    yield {
      quantity: `Right calls at minute ${minute} of 80, in 2000 new matches`,
      published: `none (true probability: ${accuracy(truth).toFixed(3)})`,
      measured: `${accuracy(own).toFixed(3)} (mean gap in probability ${gap.toFixed(3)})`,
      gate: { text: "within 0.02 of the true probability's", met: accuracy(own) >= accuracy(truth) - 0.02 },
    };
  }
}

function* real(temperature: CurveTable, rain: CurveTable): Iterable<Finding> {
  const regions = temperature.texts("region").map((region) => (region === "Atlantic" ? "Atlantic" : "other"));
  const [warmth, water] = [temperature, rain].map(({ curve }) => curve.x.map(runningTotals));
  const { axis } = rain.curve;
  const dataOf = (rows: readonly number[]): DataInput => ({
    x: {
      warmth: { x: rows.map((row) => warmth[row]), axis },
      water: { x: rows.map((row) => water[row]), axis },
    },
    y: rows.map((row) => regions[row]),
  });
  const all = [...regions.keys()];
  const found = all.map((held) => {
    const model = runningProbability({ priorClass: "Atlantic" }).fit(
      dataOf(all.filter((row) => row !== held)),
    );
    return probabilities(model, dataOf([held]))[0];
  });
  const guess = mean(regions.map((region) => Number(region === "other")));
  for (const day of [30, 365]) {
    const right = mean(found.map((row, i) => Number(row[day - 1] > 0.5 === (regions[i] === "Atlantic"))));
    yield {
      quantity: `Atlantic or not, from running totals of temperature and precipitation: right calls on day ${day}, leave-one-out`,
      published: "none",
      measured: right.toFixed(3),
      gate: { text: `above the larger class's share, ${guess.toFixed(3)}`, met: right > guess },
    };
  }
}

export const studies: Study[] = [
  { name: "running-simulation", title: "Running probability: simulation", run: simulation },
  realStudy("running-weather-real", "Running probability: Canadian weather", WEATHER, real),
];
