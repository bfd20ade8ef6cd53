// foldwise-run JOB: one cross-validation in a fresh process, given as JSON. As for the peers, reading is not timed;
// checking the input, compiling and starting workers are.
import { readDataSet } from "@foldwise/io/node";
import { blasBackend } from "@foldwise/linalg-blas";
import { pls } from "@foldwise/pls";
import { crossValidate, kFold, leaveOneOut } from "@foldwise/validate";
import type { Job } from "./measure.js";

const job: Job = JSON.parse(process.argv[2]);
const { data } = await readDataSet(job.x, { yFile: job.y });
const backend = job.backend === "blas" ? blasBackend() : undefined;
const folds = job.folds === "loo" ? leaveOneOut() : kFold({ folds: job.folds, split: "interleaved" });
const method = pls({ components: job.components, scale: job.scale ? "xy" : "none" });

const started = performance.now();
const { rmsecv, route } = await crossValidate(method, data, {
  folds,
  backend,
  route: job.route,
  keepPredictions: false,
});
console.log(
  JSON.stringify({ seconds: (performance.now() - started) / 1000, rmsecv: rmsecv.slice(1), route }),
);
