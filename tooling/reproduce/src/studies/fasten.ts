// Boschi, Testa, Chiaromonte and Reimherr, "FASTEN": the easy surfaces of its simulation. Its own values are only drawn.
import { createRandom, type Matrix, type NamedInput, type Random } from "@foldwise/core";
import { quadratureWeights, type Surface } from "@foldwise/functional";
import { fasten } from "@foldwise/functional-sparse";
import { multiply, rowRange, toMatrix, zeros } from "@foldwise/linalg";
import { addScaled } from "@foldwise/linalg/toolkit";
import { gaussianProcess, matern, unitGrid } from "../simulation/curves.js";
import { mean, variance } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";
import { countKept, figure, rowDistances } from "./group/findings.js";
import { gait, heldOut, shuffled, tracts, weather } from "./group/real.js";

const [TRAINING, TEST, CURVES, RUNS] = [300, 100, 500, 10];
const TRUTH = ["x1", "x2", "x3", "x4", "x5"];
const axis = unitGrid(100);

/** One Gaussian bump of either sign, rescaled to run from −1 to 1; a row for each s. */
function bump(random: Random): Matrix {
  const [s0, t0, spread, sign] = [
    random.uniform(),
    random.uniform(),
    0.2 + 0.1 * random.uniform(),
    Math.sign(random.normal()),
  ];
  const surface = toMatrix(
    Array.from(axis, (s) =>
      Array.from(axis, (t) => Math.exp(-((s - s0) ** 2 + (t - t0) ** 2) / (2 * spread))),
    ),
  );
  const [low, high] = [Math.min(...surface.data), Math.max(...surface.data)];
  return { ...surface, data: surface.data.map((value) => sign * ((2 * (value - low)) / (high - low) - 1)) };
}

function* simulation(): Iterable<Finding> {
  const random = createRandom(1);
  const predictors = gaussianProcess(axis, matern({ smoothness: 3.5, range: 0.25 }));
  const errors = gaussianProcess(axis, matern({ smoothness: 2.5, range: 0.25 }));
  const weights = quadratureWeights(axis);
  // The curves without effect are drawn once: they are independent of each run's response.
  const nulls = Array.from({ length: CURVES - TRUTH.length }, () => predictors(random, TRAINING + TEST));
  const results = Array.from({ length: RUNS }, () => {
    const curves = [...TRUTH.map(() => predictors(random, TRAINING + TEST)), ...nulls];
    const surfaces = TRUTH.map(() => bump(random));
    const signal = zeros(TRAINING + TEST, axis.length);
    for (const [j, surface] of surfaces.entries()) {
      const weighted = {
        ...surface,
        data: surface.data.map((value, at) => value * weights[Math.floor(at / axis.length)]),
      };
      addScaled(signal.data, 0, 1, multiply(curves[j], weighted).data, 0, signal.data.length);
    }
    const noisy = { ...signal, data: signal.data.slice() };
    addScaled(
      noisy.data,
      0,
      Math.sqrt(variance(signal.data) / 10),
      errors(random, signal.rows).data,
      0,
      noisy.data.length,
    );
    const rows = (from: number, to: number): NamedInput =>
      Object.fromEntries(curves.map((x, j) => [`x${j + 1}`, { x: rowRange(x, from, to), axis }]));
    const model = fasten({ basisSize: 3 }).fit({
      x: rows(0, TRAINING),
      y: { x: rowRange(noisy, 0, TRAINING), axis },
    });
    const slopes = model.fitted.slopes() as Record<string, Surface>;
    const measured = rowRange(noisy, TRAINING, signal.rows);
    const relative = (predicted: Matrix): number =>
      mean(
        rowDistances(measured, predicted).map(
          (value, i) => value / rowDistances(rowRange(measured, i, i + 1))[0],
        ),
      );
    const flat = (matrix: Matrix): Matrix => ({ ...matrix, rows: 1, columns: matrix.data.length });
    return {
      ...countKept(model.fitted.selected(), TRUTH),
      surface: mean(
        surfaces.flatMap((surface, j) => {
          const estimate = slopes[TRUTH[j]]?.evaluate(axis, axis);
          return estimate
            ? [rowDistances(flat(surface), flat(estimate))[0] / rowDistances(flat(surface))[0]]
            : [];
        }),
      ),
      error: relative(model.predict({ x: rows(TRAINING, signal.rows) })),
      least: relative(rowRange(signal, TRAINING, signal.rows)),
    };
  });
  const of = (name: keyof (typeof results)[0]): number => mean(results.map((result) => result[name]));
  yield figure(`n = 300, p = 500, ${RUNS} runs: true curves kept, of 5`, "in a figure", of("hits"), 1, {
    least: 4.8,
  });
  yield figure("Null curves kept", "in a figure", of("extras"), 1, { most: 0.5 });
  yield figure("Relative error of the surfaces", "in a figure", of("surface"), 3, { most: 0.25 });
  yield figure("Test error over that of the true surfaces", "in a figure", of("error") / of("least"), 3, {
    most: 1.15,
  });
}

async function* real(context: StudyContext): AsyncIterable<Finding | string> {
  const stations = yield* weather(context);
  if (stations) {
    const { temperature, logPrecipitation: y } = stations;
    yield heldOut(
      "Canadian weather, log precipitation on temperature",
      fasten(),
      { x: { temperature, ...shuffled(temperature, 10) }, y },
      "temperature",
    );
  }
  const angles = yield* gait(context);
  if (angles)
    yield heldOut(
      "Gait, knee on hip",
      fasten(),
      { x: { hip: angles.hip, ...shuffled(angles.hip, 10) }, y: angles.knee },
      "hip",
    );
  const scans = yield* tracts(context, "pasat");
  if (!scans) return;
  const { anisotropy, y } = scans;
  yield heldOut("DTI, PASAT score on anisotropy", fasten({ basisSize: 3 }), {
    x: { anisotropy, ...shuffled(anisotropy, 10) },
    y,
  });
}

export const studies: Study[] = [
  { name: "fasten-simulation", title: "Boschi et al., FASTEN", run: simulation },
  { name: "fasten-real", title: "FASTEN on real curves, beside 10 shuffled copies", run: real },
];
