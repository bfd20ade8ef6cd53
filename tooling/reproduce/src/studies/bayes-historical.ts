// Tables 1 and 2 of Meyer, Malloy and Coull (2021), with the surfaces of the authors' own simulation.
import { createRandom, type Matrix } from "@foldwise/core";
import { waveletPackets } from "@foldwise/functional/wavelets";
import { waveletHistorical } from "@foldwise/functional-bayes";
import { readDataSet } from "@foldwise/io/node";
import { multiply, rowOf, toMatrix } from "@foldwise/linalg";
import { crossValidate, kFold } from "@foldwise/validate";
import { autoregression } from "../simulation/autoregression.js";
import { findData } from "../simulation/find-data.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";

const POINTS = 64;
const SETS = 5;
const AXIS = Array.from({ length: POINTS }, (_, t) => t);
const EXPOSURE = { variance: 3.5, correlation: 0.75 };
const NOISE = { variance: 0.1, correlation: 0.5 };

const normal = (at: number, centre: number, variance: number): number =>
  Math.exp(-((at - centre) ** 2) / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
const SURFACES: Record<string, (v: number, t: number) => number> = {
  lagged: (v, t) => (83 / 331) * normal((t - v) / 64, 0.5, 0.01),
  cumulative: (v, t) => (10000 / 677 / 60) * ((v + 1) / 32) * normal((t - v) / 64, 0.5, 0.01),
  "time-specific": (v) => 0.0857 * normal(v / 64, 0.1, 0.001) - 0.113 * normal(v / 64, 0.2, 0.002),
  delayed: (v, t) => -(1257 / 4) * normal(t, 45, 100) * normal(v, 10, 25),
};

/** RMISE, pointwise coverage and joint coverage, for each surface in turn. */
const PUBLISHED = [
  {
    curves: 200,
    packetShare: 0.25,
    rows: ["0.009 0.724 0.957", "0.007 0.784 0.986", "0.088 0.452 0.673", "0.009 0.735 0.957"],
  },
  {
    curves: 200,
    packetShare: 0.5,
    rows: ["0.010 0.865 0.999", "0.008 0.890 0.999", "0.045 0.718 0.933", "0.008 0.930 1.000"],
  },
  {
    curves: 50,
    packetShare: 0.25,
    rows: ["0.015 0.811 0.993", "0.012 0.870 0.997", "0.095 0.524 0.770", "0.045 0.565 0.778"],
  },
  {
    curves: 50,
    packetShare: 0.5,
    rows: ["0.018 0.923 0.999", "0.017 0.942 0.999", "0.056 0.826 0.984", "0.017 0.934 0.999"],
  },
];

function measure(truth: Matrix, curves: number, packetShare: number): number[] {
  const random = createRandom(1);
  const past = AXIS.flatMap((v) => AXIS.slice(v).map((t) => v * POINTS + t));
  const method = waveletHistorical({ packetShare, chains: 1, burnIn: 200, draws: 400 });
  const sets = Array.from({ length: SETS }, () => {
    const x = autoregression(random, curves, POINTS, EXPOSURE);
    const y = multiply(x, truth);
    for (const [at, error] of autoregression(random, curves, POINTS, NOISE).data.entries())
      y.data[at] += error;
    const slope = method.fit({ x, axis: AXIS, y: { x: y, axis: AXIS } }).fitted.slopes().x;
    return [
      Math.sqrt(mean(past.map((at) => (slope.mean.data[at] - truth.data[at]) ** 2))),
      ...[slope.pointwise, slope.simultaneous].map(({ lower, upper }) =>
        mean(past.map((at) => Number(lower.data[at] <= truth.data[at] && truth.data[at] <= upper.data[at]))),
      ),
    ];
  });
  return sets[0].map((_, k) => mean(sets.map((set) => set[k])));
}

function* simulation(): Iterable<Finding> {
  const transform = waveletPackets({ length: POINTS, levels: 3, wavelet: "db3", boundary: "zero" });
  const packets = transform.forwardRows(autoregression(createRandom(1), 4000, POINTS, EXPOSURE));
  const energy = (values: Float64Array): number => values.reduce((sum, value) => sum + value * value, 0);
  for (const [share, published] of [
    [0.25, 73.65],
    [0.5, 88.35],
  ]) {
    const rows = Array.from({ length: packets.rows }, (_, i) => rowOf(packets, i));
    const kept = 100 * mean(rows.map((row) => energy(row.subarray(0, share * row.length)) / energy(row)));
    yield {
      quantity: `Energy in ${100 * share}% of the packets`,
      published: `${(published - 0.05).toFixed(1)} to ${(published + 0.05).toFixed(1)}%`,
      measured: `${kept.toFixed(1)}%`,
      gate: { text: "within 0.5 points", met: Math.abs(kept - published) <= 0.5 },
    };
  }
  for (const { curves, packetShare, rows } of PUBLISHED) {
    for (const [k, [name, surface]] of Object.entries(SURFACES).entries()) {
      const truth = toMatrix(AXIS.map((v) => AXIS.map((t) => (v <= t ? surface(v, t) : 0))));
      const [error, ...coverages] = measure(truth, curves, packetShare);
      const [theirError, ...theirs] = rows[k].split(" ").map(Number);
      const met =
        Math.abs(error / theirError - 1) <= 0.25 &&
        coverages.every((value, j) => Math.abs(value - theirs[j]) <= 0.1);
      yield {
        quantity: `RMISE, pointwise and joint coverage: ${name}, ${curves} curves, ${100 * packetShare}% kept, ${SETS} data sets of 600 sweeps`,
        published: rows[k].replaceAll(" ", ", "),
        measured: [error.toFixed(4), ...coverages.map((value) => value.toFixed(3))].join(", "),
        gate:
          curves === 200 && packetShare === 0.25
            ? { text: "RMISE within 25%, coverages within 0.10", met }
            : undefined,
      };
    }
  }
}

async function* real(context: StudyContext): AsyncIterable<Finding | string> {
  const hip = yield* findData(context, "gait_hip.csv");
  const knee = hip && (yield* findData(context, "gait_knee.csv"));
  if (!hip || !knee) return;
  const { data } = await readDataSet(hip, { yCurve: [`knee=${knee}`] });
  const { fitted } = waveletHistorical().fit(data);
  const method = waveletHistorical({ chains: 1, burnIn: 100, draws: 300 });
  const { rmsecv } = await crossValidate(method, data, { folds: kFold({ folds: 5 }), threads: 1 });
  const [plain, ours] = rmsecv.map((errors) => Math.sqrt(mean(errors.map((error) => error ** 2))));
  yield {
    quantity: "Knee angle from the hip's past: RMSECV in degrees, 5 folds; split R-hat of the default fit",
    published: `${plain.toFixed(2)} (the mean curve)`,
    measured: `${ours.toFixed(2)}; ${fitted.mixing?.rHat.toFixed(3)}`,
    gate: { text: "below the mean curve's; converged", met: ours < plain && fitted.converged },
  };
}

export const studies: Study[] = [
  { name: "bayes-historical", title: "Historical model: simulation", run: simulation },
  { name: "bayes-historical-real", title: "Historical model: gait", run: real },
];
