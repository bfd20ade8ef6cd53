// Zhou and Lockhart (2020), Figure 2: test error over that of the training mean, on two clinical data sets.
import { readFileSync } from "node:fs";
import { createRandom, type DataInput, toDataSet } from "@foldwise/core";
import { readDataSet } from "@foldwise/io/node";
import { findData } from "../simulation/find-data.js";
import { mean, meanAndDeviation } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";
import { fitPleassAndPace } from "./fpls/both.js";
import { meanSquaredError, randomSplit } from "./fpls/splits.js";

const LAST_DAY = 3000;

function compare(input: DataInput, splits: number, what: string, [low, high]: [number, number]): Finding {
  const data = toDataSet(input, { gaps: true });
  const random = createRandom(1);
  const ratios = Array.from({ length: splits }, () => {
    const { training, test } = randomSplit(data, random);
    const ofMean = meanSquaredError(test.y.data, mean(training.y.data));
    return fitPleassAndPace(training).map(
      (model) => meanSquaredError(test.y.data, model.predict(test.x).data) / ofMean,
    );
  });
  const [ours, ofPace] = [0, 1].map((method) => ratios.map((pair) => pair[method]));
  return {
    quantity: `${what}, ${data.x.rows} samples: test error over that of the mean, PLEASS; PACE, ${splits} splits`,
    published: "PLEASS below 1, and below PACE",
    measured: `${meanAndDeviation(ours, 2)}; ${meanAndDeviation(ofPace, 2)}`,
    gate: { text: `PLEASS from ${low} to ${high}`, met: mean(ours) >= low && mean(ours) <= high },
  };
}

/** Subjects with two or more readings of alkaline phosphatase by `LAST_DAY`; the response is AST at the last of them. */
function liverTrial(path: string): DataInput {
  const [header, ...lines] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const [sample, time, value, response] = ["sample", "time", "alk.phos", "ast"].map((name) =>
    header.indexOf(name),
  );
  const visits = lines.filter((line) => line[value] !== "" && Number(line[time]) <= LAST_DAY);
  const subjects = [...new Set(visits.map((line) => line[sample]))]
    .map((name) => visits.filter((line) => line[sample] === name))
    .filter((own) => own.length >= 2);
  const column = (own: string[][], index: number): number[] => own.map((line) => Number(line[index]));
  return {
    x: subjects.map((own) => ({ axis: column(own, time), values: column(own, value) })),
    y: subjects.map((own) => column(own, response)[own.length - 1]),
  };
}

function* liver(context: StudyContext): Iterable<Finding | string> {
  const path = yield* findData(context, "pbcseq_long.csv");
  if (path) yield compare(liverTrial(path), 20, "AST from alkaline phosphatase", [0.7, 0.9]);
}

async function* brain(context: StudyContext): AsyncIterable<Finding | string> {
  const path = yield* findData(context, "dti_cca.csv");
  if (!path) return;
  const { data } = await readDataSet(path, { y: "pasat", allowGaps: true });
  yield compare(data, 5, "PASAT from tract profiles, split by scan", [0, 1]);
}

export const studies: Study[] = [
  { name: "fpls-pleass-liver-real", title: "PLEASS: liver trial", run: liver },
  { name: "fpls-pleass-dti-real", title: "PLEASS: diffusion tensor imaging", run: brain },
];
