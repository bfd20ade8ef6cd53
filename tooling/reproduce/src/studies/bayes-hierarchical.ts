// Table 1 of Goldsmith and Kitago (2016). Its curves come from patient data that are not printed, so these stand in.
import { createRandom, type DataInput, type DataSet, type Random, toDataSet } from "@foldwise/core";
import {
  type EffectWithBands,
  type HierarchicalFosrSettings,
  hierarchicalFosr,
} from "@foldwise/functional-bayes";
import { readDataSet } from "@foldwise/io/node";
import { gaussianProcess, unitGrid } from "../simulation/curves.js";
import { findData } from "../simulation/find-data.js";
import { mean, variance } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";

type Settings = Partial<HierarchicalFosrSettings>;

const AXIS = unitGrid(25);
const CURVES_EACH = 5;
const MEANS = [
  (t: number) => 0.2 * Math.sin(Math.PI * t),
  (t: number) => 0.6 * Math.sin(Math.PI * t) - 0.2 * t,
  (t: number) => 1.2 * Math.sin(Math.PI * t) + 0.5 * t * t,
].map((curve) => AXIS.map(curve));
const SCORE_VARIANCES = [0.3, 0.1, 0.02];
const residuals = gaussianProcess(
  AXIS,
  (s, t) => 0.2 * Math.exp(-((s - t) ** 2) / 0.08) + (s === t ? 0.01 : 0),
);

const PUBLISHED: Settings = { basisSize: 10, ridgeShare: 0.01, shrinkage: "strong" };
const PAPER: Settings = { ...PUBLISHED, intercept: false, varianceShare: 1 };
const VARIATIONAL: Settings = { inference: "variational", chains: 1, draws: 1000 };
const SHORT_CHAIN: Settings = { chains: 1, burnIn: 100, draws: 500 };

function simulate(random: Random, subjects: number): DataInput {
  let arms: number[];
  do {
    arms = Array.from({ length: subjects }, () => random.integer(57)).map(
      (k) => Number(k >= 24) + Number(k >= 49),
    );
  } while (MEANS.some((_, arm) => arms.filter((one) => one === arm).length < 2));
  const y = residuals(random, subjects * CURVES_EACH);
  const groups = Array.from({ length: y.rows }, (_, row) => Math.floor(row / CURVES_EACH));
  const scores = arms.map(() => SCORE_VARIANCES.map((value) => Math.sqrt(value) * random.normal()));
  for (const [row, i] of groups.entries()) {
    for (const [t, at] of AXIS.entries())
      y.data[row * AXIS.length + t] += scores[i].reduce(
        (sum, score, k) => sum + score * Math.sin((k + 0.5) * Math.PI * at),
        MEANS[arms[i]][t],
      );
  }
  return { x: { arm: groups.map((i) => String(arms[i])) }, y: { x: y, axis: AXIS }, groups };
}

function armCurves(settings: Settings, data: DataInput): EffectWithBands[] {
  const effects = hierarchicalFosr(settings).fit(data).fitted.effects();
  return MEANS.map((_, arm) => effects[`arm=${arm}`]);
}

/** Each is a mean over the data sets, for each of the three curves. */
function scores(settings: Settings, subjects: number, sets: number): Record<"coverage" | "error", number[]> {
  const random = createRandom(subjects);
  const fits = Array.from({ length: sets }, () => armCurves(settings, simulate(random, subjects)));
  const averaged = (score: (effect: EffectWithBands, truth: number, t: number) => number): number[] =>
    MEANS.map((truth, arm) =>
      mean(fits.map((fit) => mean(truth.map((value, t) => score(fit[arm], value, t))))),
    );
  return {
    coverage: averaged(({ pointwise }, truth, t) =>
      Number(pointwise.lower[t] <= truth && truth <= pointwise.upper[t]),
    ),
    error: averaged((effect, truth, t) => (effect.mean[t] - truth) ** 2),
  };
}

const listed = (values: number[], decimals = 3): string =>
  values.map((value) => value.toFixed(decimals)).join(", ");
const covers = (coverage: number[]): Finding["gate"] => ({
  text: "each 0.93 or more",
  met: coverage.every((value) => value >= 0.93),
});

function* simulation(): Iterable<Finding> {
  const methods = [
    ["variational Bayes", VARIATIONAL, 100, ["0.97, 0.97, 0.96", "0.97, 0.99, 0.96", "0.96, 0.98, 0.96"]],
    ["Gibbs (600 sweeps)", SHORT_CHAIN, 30, ["0.98, 0.98, 0.98", "0.98, 0.99, 0.98", "0.97, 0.99, 0.97"]],
  ] as const;
  for (const [name, settings, sets, published] of methods) {
    const errors: number[][] = [];
    for (const [k, subjects] of [60, 120, 180].entries()) {
      const { coverage, error } = scores({ ...PAPER, ...settings }, subjects, sets);
      errors.push(error);
      yield {
        quantity: `Coverage of three curves, ${name}, ${subjects} subjects, ${sets} data sets`,
        published: published[k],
        measured: listed(coverage),
        gate: covers(coverage),
      };
    }
    const ratios = errors[2].map((error, arm) => error / errors[0][arm]);
    yield {
      quantity: `Squared error at 180 subjects over that at 60, ${name}`,
      published: "falls",
      measured: listed(ratios, 2),
      gate: { text: "each below 0.7", met: ratios.every((ratio) => ratio < 0.7) },
    };
  }
  for (const subjects of [60, 180]) {
    const { coverage } = scores({ intercept: false, ...VARIATIONAL }, subjects, 100);
    yield {
      quantity: `Coverage with the default splines and priors, variational Bayes, ${subjects} subjects, 100 data sets`,
      published: "none",
      measured: listed(coverage),
      gate: covers(coverage),
    };
  }
  const data = simulate(createRandom(1), 60);
  yield agreement(armCurves({ ...PAPER, ...VARIATIONAL }, data), armCurves(PAPER, data));
}

function agreement(variational: EffectWithBands[], gibbs: EffectWithBands[]): Finding {
  const each = (compare: (a: EffectWithBands, b: EffectWithBands, t: number) => number): number[] =>
    gibbs.flatMap((b, k) => Array.from(b.mean, (_, t) => compare(variational[k], b, t)));
  const gap = Math.max(...each((a, b, t) => Math.abs(a.mean[t] - b.mean[t]) / b.deviation[t]));
  const ratios = each((a, b, t) => a.deviation[t] / b.deviation[t]);
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)];
  return {
    quantity: "Variational Bayes against Gibbs: largest gap of means in deviations; ratio of deviations",
    published: "alike",
    measured: `${gap.toFixed(2)}; ${least.toFixed(2)} to ${most.toFixed(2)}`,
    gate: { text: "within 0.25; 0.7 to 1.1", met: gap <= 0.25 && least >= 0.7 && most <= 1.1 },
  };
}

async function* real(context: StudyContext): AsyncIterable<Finding | string> {
  const path = yield* findData(context, "dti_cca.csv");
  if (!path) return;
  const { data } = await readDataSet(path, {
    yCurve: [`fa=${path}`],
    covariates: ["case", "sex"],
    group: "ID",
    allowGaps: true,
  });
  const fit = (settings: Settings): Record<string, EffectWithBands> =>
    hierarchicalFosr(settings).fit(data).fitted.effects();
  const [gibbs, variational] = [fit({ draws: 1000, burnIn: 200 }), fit(VARIATIONAL)];
  const { mean: effect, deviation, regions, flagged } = gibbs.case;
  const plain = subjectContrast(toDataSet(data, { responseGaps: true }));
  yield {
    quantity: "Effect of multiple sclerosis on anisotropy, mean over the tract; flagged positions",
    published: `${plain.difference.toFixed(3)} (difference of subjects' means)`,
    measured: `${mean(effect).toFixed(3)}; ${regions.map(({ from, to }) => `${from} to ${to}`).join(", ")}`,
    gate: {
      text: "within one standard error; most of the tract",
      met: Math.abs(mean(effect) - plain.difference) <= plain.error && mean(flagged) > 0.5,
    },
  };
  yield {
    quantity: "Its mean posterior deviation: by default; with the published settings",
    published: `${plain.error.toFixed(4)} (standard error of that difference)`,
    measured: listed([deviation, fit({ ...VARIATIONAL, ...PUBLISHED }).case.deviation].map(mean), 4),
    gate: { text: "the default no less than it", met: mean(deviation) >= plain.error },
  };
  yield agreement(Object.values(variational), Object.values(gibbs));
}

/** Cases less controls, from each subject's mean of what was observed; both are means over the points. */
function subjectContrast({ x, y, groups }: DataSet): { difference: number; error: number } {
  const subjects = [...new Set(groups)].map(
    (label) => groups?.flatMap((one, row) => (one === label ? row : [])) ?? [],
  );
  const points = Array.from({ length: y.columns }, (_, t) => {
    const [controls, cases] = [0, 1].map((arm) =>
      subjects
        .filter(([row]) => x.data[row * x.columns] === arm)
        .map((rows) => mean(rows.map((row) => y.data[row * y.columns + t]).filter(Number.isFinite))),
    );
    return [
      mean(cases) - mean(controls),
      Math.sqrt(variance(cases) / cases.length + variance(controls) / controls.length),
    ];
  });
  return { difference: mean(points.map(([value]) => value)), error: mean(points.map(([, value]) => value)) };
}

export const studies: Study[] = [
  { name: "bayes-hierarchical", title: "Hierarchical regression: simulation", run: simulation },
  { name: "bayes-hierarchical-real", title: "Hierarchical regression: DTI", run: real },
];
