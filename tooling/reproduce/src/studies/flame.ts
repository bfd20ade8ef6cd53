// Parodi and Reimherr (2018), "Simultaneous variable selection and smoothing for high-dimensional function-on-scalar
// regression". FLAME's own values are only drawn there; the published ones here are those of its rival AFSL.
import { createRandom, type Matrix, type Method, type Random } from "@foldwise/core";
import { columnsOf } from "@foldwise/core/toolkit";
import { type CurveSelectionFitted, flame } from "@foldwise/functional-sparse";
import { multiply } from "@foldwise/linalg";
import { addScaled, logSpaced } from "@foldwise/linalg/toolkit";
import { type Covariance, gaussianProcess, matern, normalMatrix, unitGrid } from "../simulation/curves.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";
import { countKept, figure, rowDistances } from "./group/findings.js";
import { heldOut, noise, tracts, weather } from "./group/real.js";

const axis = unitGrid(50);
const TRUTH = Array.from({ length: 10 }, (_, k) => `x${k + 1}`);
const PATHS = { pilotPenalties: [...logSpaced(1, 1e-3, 45)], maxSelected: 20 };

interface Result {
  readonly hits: number;
  readonly extras: number;
  /** Σₙ‖Xₙ(β − β̂)‖ in L². */
  readonly error: number;
}

function replicate(
  random: Random,
  [rows, columns]: readonly number[],
  effects: Covariance,
  methods: readonly Method<CurveSelectionFitted>[],
): Result[] {
  const x = normalMatrix(random, rows, columns);
  const signal = multiply(
    columnsOf(x, { start: 0, size: TRUTH.length }),
    gaussianProcess(axis, effects)(random, TRUTH.length),
  );
  const y: Matrix = gaussianProcess(axis, matern({ smoothness: 1.5, range: 0.25 }))(random, rows);
  addScaled(y.data, 0, 1, signal.data, 0, y.data.length);
  return methods.map((method) => {
    const { fitted, components } = method.fit({ x, y: { x: y, axis } });
    const error =
      (rows * mean(rowDistances(multiply(x, fitted.coefficients(components)), signal))) /
      Math.sqrt(axis.length);
    return { ...countKept(fitted.selected(), TRUTH), error };
  });
}

function* simulation(): Iterable<Finding> {
  const settings = [
    {
      name: "Rough",
      effects: matern({ smoothness: 2.5, range: 0.25 }),
      rival: [352.51, 9.92, 0.08],
      gates: [130, 9.8, 0.2],
      least: 0.01,
    },
    {
      name: "Smooth",
      effects: matern({ smoothness: 3.5, range: 1 }),
      rival: [95.43, 9.64, 0.41],
      gates: [95, 9.5, 0.99],
      least: 0.001,
    },
  ];
  for (const { name, effects, rival, gates, least } of settings) {
    const random = createRandom(1);
    // The paper ends both paths at `least`. By default the second runs on to 1e-5.
    const grid = [...logSpaced(1, least, 45)];
    const methods = [
      flame({ ...PATHS, kernelScale: 8, pilotPenalties: grid, penalties: grid }),
      flame({ ...PATHS, kernelScale: 8 }),
    ];
    const results = Array.from({ length: 10 }, () => replicate(random, [500, 1000], effects, methods));
    const of = (key: keyof Result, method = 0): number => mean(results.map((result) => result[method][key]));
    yield figure(
      `${name} effects, N = 500, I = 1000, 10 runs: prediction error`,
      `${rival[0]} (AFSL)`,
      of("error"),
      1,
      { most: gates[0] },
    );
    yield figure(`${name}: true predictors kept, of 10`, `${rival[1]} (AFSL)`, of("hits"), 1, {
      least: gates[1],
    });
    yield figure(`${name}: null predictors kept`, `${rival[2]} (AFSL)`, of("extras"), 1, { most: gates[2] });
    yield {
      quantity: `${name}, with the default second path: error, true and null predictors kept`,
      published: "none",
      measured: (["error", "hits", "extras"] as const).map((key) => of(key, 1).toFixed(1)).join(", "),
    };
  }
}

function* periodic(): Iterable<Finding> {
  const random = createRandom(1);
  const effects: Covariance = (s, t) => Math.exp(-2 * Math.sin((Math.PI * (s - t)) / 0.5) ** 2);
  const methods = [
    flame({ ...PATHS, kernel: "periodic", period: 0.5, kernelScale: 0.25 }),
    flame({ ...PATHS, kernel: "sobolev", kernelScale: 8 }),
    flame({ ...PATHS, kernel: "exponential", kernelScale: 8 }),
    flame({ ...PATHS, kernel: "gaussian", kernelScale: 512 }),
  ];
  const results = Array.from({ length: 3 }, () => replicate(random, [200, 100], effects, methods));
  const errors = methods.map((_, k) => mean(results.map((result) => result[k].error)));
  yield {
    quantity:
      "Periodic effects, N = 200, I = 100, 3 runs: prediction error of the periodic, Sobolev, exponential and Gaussian kernels",
    published: "24.99 for the periodic, in a setting not stated",
    measured: errors.map((error) => error.toFixed(1)).join(", "),
    gate: { text: "periodic least", met: errors[0] === Math.min(...errors) },
  };
}

async function* real(context: StudyContext): AsyncIterable<Finding | string> {
  const quick = {
    pilotPenalties: [...logSpaced(1, 0.01, 12)],
    penalties: [...logSpaced(1, 1e-4, 12)],
    maxSelected: 10,
  };
  const stations = yield* weather(context);
  if (stations) {
    const { temperature, latitude, longitude } = stations;
    const data = { x: { latitude, longitude, ...noise(35, 50) }, y: temperature };
    yield heldOut(
      "Canadian weather, temperature on place, periodic kernel",
      flame({ ...quick, kernel: "periodic", kernelScale: 1 }),
      data,
      "latitude",
    );
  }
  const scans = yield* tracts(context, "case");
  if (!scans) return;
  const data = { x: { case: scans.y, ...noise(scans.y.length, 50) }, y: scans.anisotropy };
  yield heldOut("DTI, anisotropy on case, Sobolev kernel", flame({ ...quick, kernelScale: 8 }), data, "case");
}

export const studies: Study[] = [
  { name: "flame-simulation", title: "Parodi and Reimherr 2018, FLAME", run: simulation },
  { name: "flame-periodic", title: "Parodi and Reimherr 2018, FLAME", run: periodic },
  { name: "flame-real", title: "FLAME on real curves, beside 50 columns of noise", run: real },
];
