// The additive model beside mgcv's gam(), which is given the same design as a dense matrix and is timed without making it.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createRandom, type Random } from "@foldwise/core";
import { drawBeta, drawPoisson } from "@foldwise/core/statistics";
import { functionalAdditive, term } from "@foldwise/functional-additive";
import { evenlySpaced } from "@foldwise/linalg/toolkit";
import {
  type Context,
  inRepository,
  median,
  seconds,
  secondsOf,
  startTable,
  succeeds,
  times,
} from "../measure.js";

const T = evenlySpaced(0, 1, 60);
const S = evenlySpaced(0, 1, 40);
const CURVES_A_GROUP = 4;
/** The time of gam() grows with the cube of the levels, so it is not run on more. */
const MOST_PEER_LEVELS = 25;
const DRAW = {
  gaussian: (random: Random, link: number): number => link + 0.5 * random.normal(),
  poisson: (random: Random, link: number): number => drawPoisson(random, Math.exp(1 + link)),
  beta: (random: Random, link: number): number =>
    drawBeta(random, 20 / (1 + Math.exp(-link)), 20 / (1 + Math.exp(link))),
};
const CASES = [
  { family: "gaussian", grouped: false },
  { family: "poisson", grouped: false },
  { family: "beta", grouped: false },
  { family: "gaussian", grouped: true },
  { family: "poisson", grouped: true },
] as const;

interface Job {
  readonly family: keyof typeof DRAW;
  readonly x: number[][];
  readonly z: number[];
  readonly y: number[][];
  readonly groups: number[] | null;
}

interface Result {
  readonly seconds: number;
  readonly criterion: number;
}

function simulate({ family, grouped }: (typeof CASES)[number], curves: number): Job {
  const random = createRandom(1);
  const waves = (at: Float64Array, count: number): number[] => {
    const amplitudes = Array.from({ length: count }, (_, k) => random.normal() / (k + 1));
    return Array.from(at, (point) =>
      amplitudes.reduce((sum, size, k) => sum + size * Math.cos(k * Math.PI * point), 0),
    );
  };
  const x = Array.from({ length: curves }, () => waves(S, 8));
  const z = x.map(() => random.normal());
  const groups = x.map((_, row) => Math.floor(row / CURVES_A_GROUP));
  const shifts = Array.from({ length: curves / CURVES_A_GROUP }, () => waves(T, grouped ? 3 : 0));
  const y = x.map((curve, row) =>
    Array.from(T, (t, j) => {
      const integral =
        curve.reduce((sum, value, k) => sum + value * Math.sin(4 * S[k] + 2 * t), 0) / S.length;
      const fixed = Math.sin(2 * Math.PI * t) / 2 + (z[row] * Math.cos(3 * t)) / 4 + integral;
      return DRAW[family](random, fixed + shifts[groups[row]][j] / 3);
    }),
  );
  return { family, x, z, y, groups: grouped ? groups : null };
}

function timeOurs(runs: number, { family, x, z, y, groups }: Job): Result {
  const terms = [term.linear("z"), term.integral("x"), ...(groups ? [term.randomGroups()] : [])];
  const data = { x: { z, x: { x, axis: S } }, y: { x: y, axis: T }, groups };
  let criterion = Number.NaN;
  const taken = secondsOf(runs, () => {
    criterion = functionalAdditive({ family, terms }).fit(data).fitted.logMarginalLikelihood;
  });
  return { seconds: taken, criterion };
}

function timeMgcv({ runs, folder }: Context, job: Job): Result {
  const path = join(folder, "additive.json");
  writeFileSync(path, JSON.stringify(job));
  const words = [inRepository("tooling/bench/peers/mgcv.R"), path];
  const run = (): Result => JSON.parse(execFileSync("Rscript", words, { encoding: "utf8" }));
  return median(runs, run, (result) => result.seconds);
}

/** gam() stops sooner, so it may fall short of our criterion; a fit of ours that falls short fails the benchmark. */
function criterionGap(ours: Result, theirs: Result): string {
  const gap = ours.criterion - theirs.criterion;
  if (gap > -1e-3) return gap.toExponential(0);
  process.exitCode = 1;
  return `DISAGREES: ${gap.toExponential(1)}`;
}

export async function additiveModels(context: Context): Promise<void> {
  const hasPeer = succeeds("Rscript", "-e", "library(mgcv); library(jsonlite)");
  const headings = [
    "Family",
    "Curves",
    "Random curves",
    "Foldwise",
    "mgcv",
    "Ratio",
    "Criterion, ours less mgcv's",
  ];
  const row = startTable(`Functional additive models, ${T.length} points a curve`, headings);
  for (const scenario of CASES) {
    for (const curves of [100, 1000]) {
      const job = simulate(scenario, curves);
      const levels = scenario.grouped ? curves / CURVES_A_GROUP : 0;
      const ours = timeOurs(context.runs, job);
      const theirs = hasPeer && levels <= MOST_PEER_LEVELS ? timeMgcv(context, job) : null;
      const compared = theirs
        ? [seconds(theirs.seconds), times(theirs.seconds / ours.seconds), criterionGap(ours, theirs)]
        : ["not run", "", ""];
      row(scenario.family, curves, levels, seconds(ours.seconds), ...compared);
    }
  }
}
