// Mahzarnia (2021), "Multivariate Functional Predictor Selection": its simulation, and recovery by the extensions that it sketches.
import {
  createRandom,
  type Fitted,
  type Matrix,
  type Model,
  type NamedInput,
  type Random,
} from "@foldwise/core";
import {
  functionalLeastSquares,
  functionalRidge,
  groupAdditive,
  groupElasticNet,
  groupLasso,
  groupLogistic,
} from "@foldwise/functional-sparse";
import { rowOf, zeros } from "@foldwise/linalg";
import { logSpaced } from "@foldwise/linalg/toolkit";
import { unitGrid } from "../simulation/curves.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";
import { type Bounds, countKept, figure, rootMeanSquare } from "./group/findings.js";
import { gait, heldOut, shuffled, tracts, weather } from "./group/real.js";

const [STEPS, EVERY] = [500, 5];
const AXIS = Array.from({ length: STEPS / EVERY }, (_, k) => ((k + 1) * EVERY) / STEPS);
const SLOPES = [
  (t: number) => Math.sin(1.5 * Math.PI * t),
  (t: number) => Math.sin(2.5 * Math.PI * t),
  (t: number) => t * t,
].map((slope) => Float64Array.from({ length: STEPS }, (_, k) => slope((k + 1) / STEPS) / STEPS));
const TRUTH = ["x1", "x2", "x3"];
const PENALTIES = [...logSpaced(1, 0.005, 20)];

/** Running sums of 500 standard normals, seen at every fifth, and the three true curves' integrals against their slopes. */
function walks(random: Random, rows: number, curves: number): { x: NamedInput; signals: Matrix } {
  const signals = zeros(rows, SLOPES.length);
  const walk = (j: number): Matrix => {
    const seen = zeros(rows, AXIS.length);
    // A curve without effect is drawn only where it is seen.
    const stride = j < SLOPES.length ? 1 : EVERY;
    for (let i = 0; i < rows; i++) {
      for (let step = stride, level = 0; step <= STEPS; step += stride) {
        level += Math.sqrt(stride) * random.normal();
        if (stride === 1) signals.data[i * SLOPES.length + j] += level * SLOPES[j][step - 1];
        if (step % EVERY === 0) seen.data[i * AXIS.length + step / EVERY - 1] = level;
      }
    }
    return seen;
  };
  return {
    x: Object.fromEntries(
      Array.from({ length: curves }, (_, j) => [`x${j + 1}`, { x: walk(j), axis: AXIS }]),
    ),
    signals,
  };
}

function draw<Y>(
  random: Random,
  rows: number,
  curves: number,
  respond: (signals: Float64Array) => Y,
): { x: NamedInput; y: Y[] } {
  const { x, signals } = walks(random, rows, curves);
  return { x, y: Array.from({ length: rows }, (_, i) => respond(rowOf(signals, i))) };
}

const total = ([a, b, c]: Float64Array): number => a + b + c;

interface Setting {
  readonly noise: number;
  readonly rows: number;
  readonly runs: number;
  /** Published: nulls dropped by the lasso and by the elastic net, and the lasso's RMSE. */
  readonly published: readonly [string, string, string];
  readonly dropped?: Bounds;
  readonly error: Bounds;
}

const SETTINGS: Setting[] = [
  {
    noise: 0.01,
    rows: 500,
    runs: 10,
    published: ["100", "99", "0.56"],
    dropped: { least: 97 },
    error: { most: 0.3 },
  },
  {
    noise: 0.1,
    rows: 200,
    runs: 20,
    published: ["92", "86", "0.76"],
    dropped: { least: 82, most: 98 },
    error: { most: 0.4 },
  },
  {
    noise: 1,
    rows: 100,
    runs: 30,
    published: ["25", "21", "1.64"],
    dropped: { least: 10, most: 40 },
    error: { least: 1.1, most: 1.7 },
  },
  { noise: 1, rows: 500, runs: 10, published: ["51", "44", "1.21"], error: { least: 1, most: 1.25 } },
];

function* simulation(): Iterable<Finding> {
  // The thesis does not scale its curves. Each has a total variance of 250, and ours have 1.
  const shared = { penalties: PENALTIES, roughness: 1e-5 / 250, scale: "none", tolerance: 1e-6 } as const;
  const methods = [groupLasso(shared), groupElasticNet({ ...shared, lassoShare: 0.9 })];
  for (const { noise, rows, runs, published, dropped, error } of SETTINGS) {
    const random = createRandom(1);
    const results = Array.from({ length: runs }, () => {
      const [train, test] = [0.8 * rows, 0.2 * rows].map((count) =>
        draw(random, count, 19, (signals) => total(signals) + noise * random.normal()),
      );
      return methods.map((method) => {
        const model = method.fit(train);
        return {
          ...countKept(model.fitted.selected(), TRUTH),
          error: rootMeanSquare(model.predict(test), test.y),
        };
      });
    });
    const of = (method: number, name: "hits" | "extras" | "error"): number =>
      mean(results.map((result) => result[method][name]));
    const place = `σ = ${noise}, n = ${rows}, ${runs} runs`;
    yield figure(
      `${place}: true curves kept, both methods, %`,
      "100",
      (100 * (of(0, "hits") + of(1, "hits"))) / 6,
      1,
      { least: 100 },
    );
    yield figure(
      `${place}: nulls dropped by the lasso, %`,
      published[0],
      100 - (100 * of(0, "extras")) / 16,
      1,
      dropped,
    );
    yield figure(
      `${place}: nulls dropped by the elastic net, %`,
      published[1],
      100 - (100 * of(1, "extras")) / 16,
      1,
    );
    yield figure(`${place}: test RMSE of the lasso`, published[2], of(0, "error"), 2, error);
  }
}

const RUNS = 5;

/** The curves kept at the tuned penalty, and at the first that keeps three. */
function selections({
  fitted,
  maxComponents,
}: Model<Fitted & { selected(at?: number): string[] }>): string[][] {
  const path = Array.from({ length: maxComponents }, (_, at) => fitted.selected(at + 1));
  return [fitted.selected(), path.find(({ length }) => length >= TRUTH.length) ?? []];
}

function* recovery(name: string, kept: readonly string[][][]): Iterable<Finding> {
  const [counts, early] = [0, 1].map((which) => kept.map((names) => countKept(names[which], TRUTH)));
  yield figure(
    `${name}, ${RUNS} runs: true curves kept, of 3`,
    "none",
    mean(counts.map(({ hits }) => hits)),
    1,
    { least: 2.8 },
  );
  yield figure(`${name}: null curves kept, of 7`, "none", mean(counts.map(({ extras }) => extras)), 1);
  yield {
    quantity: `${name}: true and null curves where the path first keeps 3`,
    published: "none",
    measured: (["hits", "extras"] as const)
      .map((key) => mean(early.map((count) => count[key])).toFixed(1))
      .join(" and "),
  };
}

function* extensions(): Iterable<Finding> {
  const random = createRandom(1);
  const repeat = <T>(run: () => T): T[] => Array.from({ length: RUNS }, run);
  const shared = { basisSize: 10, penalties: PENALTIES };

  const logistic = repeat(() => {
    const [train, test] = [300, 500].map((rows) =>
      draw(random, rows, 10, (signals) =>
        random.uniform() * (1 + Math.exp(-total(signals) / 2)) < 1 ? "b" : "a",
      ),
    );
    const model = groupLogistic({ ...shared, roughness: 1e-6 }).fit(train);
    return {
      kept: selections(model),
      right: mean(model.classify(test).map((label, i) => Number(label === test.y[i]))),
    };
  });
  yield* recovery(
    "Logistic, n = 300",
    logistic.map(({ kept }) => kept),
  );
  yield figure("Logistic: test accuracy, %", "none", 100 * mean(logistic.map(({ right }) => right)), 1, {
    least: 75,
  });

  const axis = unitGrid(30);
  const curves = repeat(() => {
    const [train, test] = [150, 200].map((rows) =>
      draw(random, rows, 10, ([a, b, c]) =>
        Array.from(axis, (t) => a * Math.cos(3 * t) + b * 2 * t + c + random.normal()),
      ),
    );
    const model = groupLasso({ ...shared, roughness: 1e-6 }).fit({ x: train.x, y: { x: train.y, axis } });
    return {
      kept: selections(model),
      error: rootMeanSquare(model.predict({ x: test.x }), test.y.flat()),
    };
  });
  yield* recovery(
    "Function on function, n = 150",
    curves.map(({ kept }) => kept),
  );
  yield figure(
    "Function on function: test RMSE, where the noise is 1",
    "none",
    mean(curves.map(({ error }) => error)),
    2,
    { most: 1.1 },
  );

  const additive = repeat(() => {
    const [train, test] = [200, 200].map((rows) =>
      draw(random, rows, 10, ([a, b, c]) => a + Math.abs(b) * 2 + (c * c) / 8 + random.normal()),
    );
    const [model, linear] = [
      groupAdditive({ basisSize: 10 }),
      groupLasso({ ...shared, roughness: 1e-6 }),
    ].map((method) => method.fit(train));
    return {
      kept: selections(model),
      ratio: rootMeanSquare(model.predict(test), test.y) / rootMeanSquare(linear.predict(test), test.y),
    };
  });
  yield* recovery(
    "Additive kernel, n = 200, two effects even",
    additive.map(({ kept }) => kept),
  );
  yield figure(
    "Additive kernel: test RMSE over the linear fit's",
    "none",
    mean(additive.map(({ ratio }) => ratio)),
    2,
    { most: 0.8 },
  );

  const ranked = repeat(() => {
    const { ranking } = groupLasso({ ...shared, roughness: 1e-6 }).fit(
      draw(random, 100, 10, (signals) => total(signals) + random.normal()),
    ).fitted;
    return countKept(
      (ranking ?? []).slice(0, 3).map(({ name }) => name),
      TRUTH,
    ).hits;
  });
  yield figure(`Ranking, n = 100, ${RUNS} runs: true curves among the first 3`, "none", mean(ranked), 1, {
    least: 2.8,
  });
}

async function* real(context: StudyContext): AsyncIterable<Finding | string> {
  const quick = { basisSize: 10, penalties: [...logSpaced(1, 1e-3, 16)], roughness: 1e-6 };
  const stations = yield* weather(context);
  if (stations) {
    const { temperature, logPrecipitation } = stations;
    const y = Array.from({ length: 35 }, (_, i) => mean(rowOf(logPrecipitation.x, i)));
    const data = { x: { temperature, ...shuffled(temperature, 3) }, y };
    const title = "Canadian weather, mean log precipitation";
    yield heldOut(`${title}, group lasso`, groupLasso(quick), data, "temperature");
    yield heldOut(
      `${title}, elastic net`,
      groupElasticNet({ ...quick, lassoShare: 0.5 }),
      data,
      "temperature",
    );
    const { basisSize, penalties } = quick;
    yield heldOut(
      `${title}, additive`,
      groupAdditive({ basisSize, penalties, bandwidth: 1 }),
      data,
      "temperature",
    );
    yield heldOut(
      `${title}, ridge`,
      functionalRidge({ basisSize, roughness: 1e-6 }),
      { x: { temperature }, y },
      "temperature",
    );
    yield heldOut(
      `${title}, least squares`,
      functionalLeastSquares({ basisSize }),
      { x: { temperature }, y },
      "temperature",
    );
  }
  const angles = yield* gait(context);
  if (angles)
    yield heldOut(
      "Gait, knee on hip, group lasso",
      groupLasso(quick),
      { x: { hip: angles.hip, ...shuffled(angles.hip, 3) }, y: angles.knee },
      "hip",
    );
  const scans = yield* tracts(context, "case");
  if (!scans) return;
  const { anisotropy } = scans;
  const y = Array.from(scans.y, (value) => (value ? "patient" : "control"));
  yield heldOut(
    "DTI, patient or control, logistic",
    groupLogistic(quick),
    { x: { anisotropy, ...shuffled(anisotropy, 3) }, y },
    "anisotropy",
  );
}

export const studies: Study[] = [
  { name: "group-simulation", title: "Mahzarnia 2021, 19 random walks", run: simulation },
  { name: "group-extensions", title: "Mahzarnia 2021, extensions on 10 random walks", run: extensions },
  { name: "group-real", title: "Group selection on real curves, beside 3 shuffled copies", run: real },
];
