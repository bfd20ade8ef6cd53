// Sha and Li (2025), scenario 2: three groups with their own effects. The paper leaves out the variances and the
// penalties; here the variances are 1 and the sparsity is 0.05. Then real curves.
import { createRandom, type DataInput, type Matrix, type Random } from "@foldwise/core";
import {
  type NetworkEdge,
  type NetworkLassoFitted,
  type NetworkLassoSettings,
  networkLasso,
} from "@foldwise/functional-sparse";
import { toRows } from "@foldwise/linalg";
import { gaussianProcess, matern, unitGrid } from "../simulation/curves.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study } from "../study.js";
import { adjustedRand, kMeans, mutualInformation } from "./local/clustering.js";
import { DTI, errorFinding, GAIT, heldOut, logTotals, realStudy, WEATHER } from "./local/real.js";

const AXIS = unitGrid(50);
const RAW = { center: "none", scale: "none", intercept: false, tolerance: 1e-4 } as const;
const SPARSITY = 0.05;

interface Sample {
  readonly groups: number[];
  readonly signal: number[][];
  on(graph: Record<string, number[] | string[]>): DataInput;
}

function* samples(rows: number, count: number, random: Random): Iterable<Sample> {
  const [effect, noise] = ([2.5, 1.5] as const).map((smoothness) =>
    gaussianProcess(AXIS, matern({ smoothness, range: 0.25 })),
  );
  const groups = Array.from({ length: rows }, (_, row) => Math.floor((3 * row) / rows));
  for (let done = 0; done < count; done++) {
    const x = Array.from({ length: 20 }, () => groups.map((group) => group + random.uniform()));
    const effects = toRows(effect(random, 6));
    const signal = groups.map((group, i) =>
      effects[2 * group].map((value, j) => x[0][i] * value + x[1][i] * effects[2 * group + 1][j]),
    );
    const y = toRows(noise(random, rows)).map((row, i) => row.map((value, j) => value + signal[i][j]));
    const scalars = Object.fromEntries(x.map((values, d) => [`x${d + 1}`, values]));
    yield { groups, signal, on: (graph) => ({ x: { ...scalars, ...graph }, y: { x: y, axis: AXIS } }) };
  }
}

/** At the study's sparsity, and a fusion in the objective's units; without one, as `graph` says. */
function fit(graph: Partial<NetworkLassoSettings>, data: DataInput, fusion?: number): NetworkLassoFitted {
  const strengths = (penalty: number): { sparsity: number; fusion: number } =>
    networkLasso({ ...RAW, ...graph, penalty, fusion: 1 })
      .fit(data)
      .fitted.strengths();
  const penalty = SPARSITY / strengths(1).sparsity;
  const share = fusion === undefined ? {} : { fusion: fusion / strengths(penalty).fusion };
  return networkLasso({ ...RAW, ...graph, penalty, ...share }).fit(data).fitted;
}

const misfit = (curves: Matrix, { signal }: Sample): number =>
  Math.sqrt(mean(signal.flat().map((value, at) => (value - curves.data[at]) ** 2)));

const pooledMisfit = (sample: Sample): number =>
  misfit(
    fit({ within: "all", fusion: 1 }, sample.on({ all: sample.groups.map(() => "all") })).fittedCurves(),
    sample,
  );

function* trueGraph(): Iterable<Finding> {
  for (const [rows, published] of [
    [30, "0.166"],
    [150, "0.949 (NMI 0.934)"],
  ] as const) {
    const random = createRandom(1);
    const [errors, pooled, rand, information, own]: number[][] = [[], [], [], [], []];
    for (const sample of samples(rows, 10, random)) {
      const fitted = fit({ within: "group" }, sample.on({ group: sample.groups.map(String) }), 1);
      const found = kMeans(toRows(fitted.fittedCurves()), 3, random);
      errors.push(misfit(fitted.fittedCurves(), sample));
      pooled.push(pooledMisfit(sample));
      rand.push(adjustedRand(found, sample.groups));
      information.push(mutualInformation(found, sample.groups));
      own.push(adjustedRand([...fitted.clusters()], sample.groups));
    }
    const [place, gated] = [`n = ${rows}, fusion 1 in the paper's units, 10 replicates of 50`, rows === 150];
    yield {
      quantity: `ARI of 3-means on the fitted curves, ${place}`,
      published,
      measured: `${mean(rand).toFixed(3)} (NMI ${mean(information).toFixed(3)}; ARI of the fused clusters ${mean(own).toFixed(3)})`,
      gate: gated ? { text: "0.9 or more", met: mean(rand) >= 0.9 } : undefined,
    };
    yield {
      quantity: `RMSP, ${place}`,
      published: "in a figure only",
      measured: `${mean(errors).toFixed(2)} (pooled ${mean(pooled).toFixed(2)})`,
      gate: gated
        ? { text: "below 0.4 and half the pooled", met: mean(errors) < Math.min(0.4, mean(pooled) / 2) }
        : undefined,
    };
  }
}

/** Each node has three edges into its own group, and every fifth has one into the next group. */
function* flawedGraph(): Iterable<Finding> {
  const [random, size] = [createRandom(1), 30];
  const [errors, pooled, rand]: number[][] = [[], [], []];
  for (const sample of samples(3 * size, 2, random)) {
    const edges = sample.groups.flatMap((group, node): NetworkEdge[] => {
      const ends = [0, 1, 2].map(() => group * size + ((node + 1 + random.integer(size - 1)) % size));
      if (node % 5 === 0) ends.push(((group + 1) % 3) * size + random.integer(size));
      return ends.map((end) => ({ from: String(node), to: String(end) }));
    });
    const fitted = fit({ node: "id", edges }, sample.on({ id: [...sample.groups.keys()] }));
    errors.push(misfit(fitted.fittedCurves(), sample));
    pooled.push(pooledMisfit(sample));
    rand.push(adjustedRand(kMeans(toRows(fitted.fittedCurves()), 3, random), sample.groups));
  }
  const place = "n = 90, 1 edge in 16 between groups, fusion tuned, 2 replicates";
  yield {
    quantity: `ARI of 3-means on the fitted curves, ${place}`,
    published: "none",
    measured: mean(rand).toFixed(3),
  };
  yield {
    quantity: `RMSP, ${place}`,
    published: "none",
    measured: `${mean(errors).toFixed(2)} (pooled ${mean(pooled).toFixed(2)})`,
    gate: { text: "below the pooled", met: mean(errors) < mean(pooled) },
  };
}

function* real(
  task: string,
  settings: Partial<NetworkLassoSettings>,
  x: Record<string, number[] | string[]>,
  y: DataInput["y"],
): Iterable<Finding> {
  const { coordinates = [settings.within], varianceShare } = settings;
  const regressors = Object.fromEntries(Object.entries(x).filter(([name]) => !coordinates.includes(name)));
  const everyone = { ...regressors, all: Object.values(x)[0].map(() => "all") };
  const pooled = heldOut(networkLasso({ within: "all", fusion: 1, varianceShare }), { x: everyone, y });
  yield errorFinding(task, heldOut(networkLasso(settings), { x, y }), { pooled });
}

export const studies: Study[] = [
  { name: "network-simulation", title: "Network lasso: simulation", run: trueGraph },
  { name: "network-flawed-graph", title: "Network lasso: simulation", run: flawedGraph },
  realStudy("network-weather-real", "Network lasso: Canadian weather", WEATHER, (temperature, rain) =>
    real(
      "Daily temperature of new stations from precipitation, on a map",
      { coordinates: ["west", "north"], penalty: 0.001 },
      {
        west: temperature.numbers("longitude_w"),
        north: temperature.numbers("latitude_n"),
        rain: logTotals(rain),
      },
      temperature.curve,
    ),
  ),
  realStudy("network-gait-real", "Network lasso: gait", GAIT, (hip, knee) =>
    real(
      "Knee curve of new children from two hip angles, placed by two others",
      { coordinates: ["early", "late"], neighbours: 4, penalty: 0.01 },
      {
        early: hip.numbers("0.175"),
        late: hip.numbers("0.725"),
        strike: hip.numbers("0.025"),
        middle: hip.numbers("0.475"),
      },
      knee.curve,
    ),
  ),
  realStudy("network-dti-real", "Network lasso: DTI", DTI, ({ curve, numbers, texts }) =>
    real(
      "Anisotropy at a held-out visit from case status, visits joined by subject",
      { within: "subject", penalty: 0.01, fusions: [1, 0.3, 0.1], varianceShare: 0.9 },
      { subject: texts("ID"), case: numbers("case") },
      curve,
    ),
  ),
];
