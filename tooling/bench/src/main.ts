// pnpm bench [--python python3] [--only A,kernels] [--runs 3] [--data FOLDER]
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Context } from "./measure.js";
import { autoAccuracy, autoSplits } from "./sections/auto-accuracy.js";
import { autoSpeed } from "./sections/auto-speed.js";
import { baseline, CASES } from "./sections/baseline.js";
import { faceGrowth } from "./sections/face.js";
import { additiveModels } from "./sections/functional-additive.js";
import { bayesianModels } from "./sections/functional-bayes.js";
import { functionalPlsCost } from "./sections/functional-pls.js";
import { functionalSparse } from "./sections/functional-sparse.js";
import { folds, rows, searchGrowth, stream } from "./sections/growth.js";
import { kernelShares } from "./sections/kernel-pls.js";
import { kernels } from "./sections/kernels.js";
import { commands, peers } from "./sections/peers.js";
import { shortcuts } from "./sections/shortcuts.js";

const SECTIONS: Record<string, (context: Context) => void | Promise<void>> = {
  baseline,
  auto: autoSpeed,
  accuracy: autoAccuracy,
  splits: autoSplits,
  peers,
  commands,
  kernels,
  rows,
  folds,
  search: searchGrowth,
  stream,
  shortcuts,
  "kernel-pls": kernelShares,
  face: faceGrowth,
  "functional-pls": functionalPlsCost,
  "functional-sparse": functionalSparse,
  "functional-bayes": bayesianModels,
  "functional-additive": additiveModels,
};

const { values } = parseArgs({
  options: {
    python: { type: "string", default: "python3" },
    only: { type: "string", default: Object.keys(SECTIONS).join(",") },
    data: { type: "string", default: process.env.FOLDWISE_DATA ?? "../shared" },
    runs: { type: "string", default: "3" },
  },
});
const only = values.only.split(",");
const cases: string[] = CASES.map(({ name }) => name);
const known = [...Object.keys(SECTIONS), ...cases];
if (!only.every((name) => known.includes(name)) || !(Number(values.runs) >= 1)) {
  console.error(`--only takes any of ${known.join(", ")}, and --runs a number, 1 or more.`);
  process.exit(2);
}

const context = {
  ...values,
  only,
  runs: Number(values.runs),
  folder: mkdtempSync(join(tmpdir(), "foldwise-bench-")),
};
console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
try {
  for (const [name, section] of Object.entries(SECTIONS)) {
    if (only.includes(name) || (section === baseline && only.some((chosen) => cases.includes(chosen))))
      await section(context);
  }
} finally {
  rmSync(context.folder, { recursive: true });
}
