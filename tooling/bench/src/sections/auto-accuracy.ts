// Test errors of `auto` over those of the default search. Changes to `auto` are judged by `splits`, which reads no test file.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { auto } from "@foldwise/auto";
import { createRandom, type DataSet, toDataSet } from "@foldwise/core";
import { pluginsIn, subset } from "@foldwise/core/toolkit";
import { readDataSet } from "@foldwise/io/node";
import { search, searchSpace } from "@foldwise/validate";
import { type Context, startTable } from "../measure.js";
import { timeCli } from "../whole-command.js";

const SEEDS = [1, 2, 3, 4, 5];
/** Beside the training sets of the published tasks. */
const OTHERS = [
  ["corn_m5.csv", "oil"],
  ["corn_m5.csv", "protein"],
  ["corn_mp5.csv", "moisture"],
  ["corn_mp5.csv", "starch"],
  ["calibration/tablets2_train.csv", "assay"],
  ["calibration/tablets_train.csv", "weight"],
  ["wild/octane.xlsx", "Octane number"],
  ["wild/Raman_PUFA.csv", "PUFA%emul"],
  ["wild/Raman_PUFA.csv", "%Pufa"],
];
const SEARCH_PACKAGES = [
  "pls",
  "preprocess-snv",
  "preprocess-scatter",
  "preprocess-detrend",
  "preprocess-savgol",
];

interface Figures {
  readonly test: { readonly rmse: number[] } | null;
  readonly estimate: { readonly rmse: number[] };
}

const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value) / values.length;
const fixed = (value: number): string => value.toFixed(2);
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const testError = ({ test }: Pick<Figures, "test">): number => test?.rmse[0] ?? Number.NaN;

function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const SUMMARIES: Record<string, (values: readonly number[]) => number> = {
  "Geometric mean": (values) => Math.exp(mean(values.map(Math.log))),
  Median: median,
  Largest: (values) => Math.max(...values),
};

/** By "set response": the test error of the default search. Empty, with a remark, if the data are not at hand. */
function publishedTasks({ data }: Context): Record<string, number> {
  const file = join(data, "data/calibration/search-rmsep.json");
  if (existsSync(file)) return JSON.parse(readFileSync(file, "utf8"));
  console.log(`\nThe accuracy of auto is skipped: ${data} has no data/calibration (--data).`);
  return {};
}

export function autoAccuracy(context: Context): void {
  const tasks = Object.entries(publishedTasks(context));
  if (tasks.length === 0) return;
  const headings = [
    "Task",
    "Search",
    "auto",
    "Ratio",
    "Ratio, linear",
    "Estimate over test",
    "Range over five seeds",
  ];
  const row = startTable("Test RMSEP on the published splits", headings);
  const ratios = tasks.map(([task, searched]) => {
    const [set, response] = task.split(" ");
    const [train, test] = ["train", "test"].map((side) =>
      join(context.data, `data/calibration/${set}_${side}.csv`),
    );
    const run = (...words: (string | number)[]): Figures =>
      timeCli<Figures>(1, ["auto", train, "--y", response, "--test", test, "--json", ...words]).result;
    const runs = SEEDS.map((seed) => run("--seed", seed));
    const errors = runs.map(testError);
    const own = [
      errors[0] / searched,
      testError(run("--linear")) / searched,
      runs[0].estimate.rmse[0] / errors[0],
    ];
    const spread = (Math.max(...errors) - Math.min(...errors)) / mean(errors);
    row(task, searched.toPrecision(3), errors[0].toPrecision(3), ...own.map(fixed), percent(spread));
    return [...own, spread];
  });
  for (const [name, summarise] of Object.entries(SUMMARIES)) {
    const values = ratios[0].map((_, column) => summarise(ratios.map((own) => own[column])));
    row(name, "", "", ...values.slice(0, -1).map((value) => value.toFixed(3)), percent(values[3]));
  }
}

/** Each quarter of the rows is held out in turn. */
export async function autoSplits(context: Context): Promise<void> {
  const tasks = Object.keys(publishedTasks(context)).map((task) => task.split(" "));
  if (tasks.length === 0) return;
  const plugins = (await Promise.all(SEARCH_PACKAGES.map((name) => import(`@foldwise/${name}`)))).flatMap(
    pluginsIn,
  );
  const row = startTable("Pooled RMSEP over four further splits", [
    "Task",
    "Ratio",
    "Ratio, linear",
    "Estimate over test",
  ]);
  const ratios: number[][] = [];
  for (const [file, y] of [
    ...tasks.map(([set, response]) => [`calibration/${set}_train.csv`, response]),
    ...OTHERS,
  ]) {
    const data = toDataSet((await readDataSet(join(context.data, "data", file), { y })).data);
    const space = searchSpace({ axis: data.axis });
    const squares = [0, 0, 0, 0];
    for (const [training, test] of quarters(data)) {
      const full = await auto(training, { test });
      const others = [
        await auto(training, { test, linear: true }),
        await search(space, training, { plugins, test }),
      ];
      for (const [i, error] of [full.estimate.rmse[0], ...[full, ...others].map(testError)].entries())
        squares[i] += error ** 2;
    }
    const [estimate, full, linear, searched] = squares.map(Math.sqrt);
    ratios.push([full / searched, linear / searched, estimate / full]);
    row(`${file} ${y}`, ...ratios[ratios.length - 1].map(fixed));
  }
  for (const [name, summarise] of Object.entries(SUMMARIES))
    row(name, ...ratios[0].map((_, column) => fixed(summarise(ratios.map((own) => own[column])))));
}

function quarters(data: DataSet): DataSet[][] {
  const order = createRandom(1).permutation(data.x.rows);
  return [0, 1, 2, 3].map((quarter) =>
    [false, true].map((isTest) =>
      subset(
        data,
        order.filter((_, place) => (place % 4 === quarter) === isTest),
      ),
    ),
  );
}
