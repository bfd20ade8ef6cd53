import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createRandom, type Matrix, toDataSet } from "@foldwise/core";
import { labelsOf } from "@foldwise/core/toolkit";
import { type GroupFitted, groupElasticNet } from "@foldwise/functional-sparse";
import { defaultBackend, zeros } from "@foldwise/linalg";
import { logSpaced } from "@foldwise/linalg/toolkit";
import { type Context, inRepository, seconds, secondsOf, startTable, succeeds, times } from "../measure.js";

/** Both sides must meet the optimality conditions to this share of the largest gradient, at every penalty. */
const BREACH = 1e-6;
const LASSO_SHARE = 0.5;
const FOLDS = 3;
const SHAPES = [
  { rows: 1000, columns: 200, responses: 10, correlation: 0.5, least: 1e-3 },
  { rows: 200, columns: 2000, responses: 5, correlation: 0.5, least: 0.05 },
  { rows: 300, columns: 300, responses: 5, correlation: 0.95, least: 0.01 },
];

/** Neighbouring columns are correlated, and ten of them shape the responses. */
function simulate({ rows, columns, responses, correlation }: (typeof SHAPES)[number]): {
  x: Matrix;
  y: Matrix;
} {
  const random = createRandom(1);
  const [x, y] = [zeros(rows, columns), zeros(rows, responses)];
  for (let at = 0; at < x.data.length; at++)
    x.data[at] =
      at % columns
        ? correlation * x.data[at - 1] + Math.sqrt(1 - correlation ** 2) * random.normal()
        : random.normal();
  for (let m = 0; m < responses; m++) {
    const effects = Array.from({ length: 10 }, () => random.normal());
    for (let i = 0; i < rows; i++)
      y.data[i * responses + m] = effects.reduce(
        (sum, effect, j) => sum + effect * x.data[i * columns + (j * columns) / 10],
        random.normal(),
      );
  }
  return { x, y };
}

function writeMatrix(path: string, { data }: Matrix): string {
  writeFileSync(path, data);
  return path;
}

const printed = <T>(program: string, words: readonly (string | number)[]): T =>
  JSON.parse(
    execFileSync(program, words.map(String), { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }),
  );

function besideScikitLearn({ python, folder, runs }: Context): void {
  const row = startTable(`A path of 100 group elastic nets, optimal to ${BREACH}`, [
    "Rows × predictors × responses",
    "Correlation",
    "scikit-learn",
    "wasm, first call",
    "wasm",
    "Ratio",
    "Difference",
  ]);
  for (const shape of SHAPES) {
    const { x, y } = simulate(shape);
    const files = [writeMatrix(join(folder, "x.bin"), x), writeMatrix(join(folder, "y.bin"), y)];
    const out = join(folder, "last.bin");
    const script = inRepository("tooling/bench/peers/multi_task_elastic_net.py");
    const theirs = printed<{ seconds: number }>(python, [
      script,
      ...files,
      x.rows,
      LASSO_SHARE,
      shape.least,
      BREACH,
      out,
    ]);
    const { estimator } = groupElasticNet({
      lassoShare: LASSO_SHARE,
      penalties: [...logSpaced(1, shape.least, 100)],
      tolerance: BREACH,
    });
    const data = toDataSet({ x, y, variableNames: Array.from({ length: x.columns }, (_, k) => `x${k + 1}`) });
    // As in a fold: the path alone, without the choice of a position on it.
    const fit = (): GroupFitted =>
      estimator.fit(data, { ...labelsOf(data), maxComponents: 100, backend: defaultBackend() });
    const first = secondsOf(1, fit);
    const ours = secondsOf(runs, fit);
    const [fitted, expected] = [fit(), new Float64Array(new Uint8Array(readFileSync(out)).buffer)];
    const difference = fitted
      .coefficients(100)
      .data.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i])), 0);
    if (!(fitted.converged && difference < 1e-3)) process.exitCode = 1;
    row(
      `${x.rows} × ${x.columns} × ${y.columns}`,
      shape.correlation,
      seconds(theirs.seconds),
      seconds(first),
      seconds(ours),
      times(theirs.seconds / ours),
      difference.toExponential(0),
    );
  }
}

function manyPredictors(): void {
  const row = startTable("Self-tuned fits of 300 response curves on many predictors", [
    "Method",
    "Predictors",
    "Time",
    "Data",
    "Peak memory",
    `Peak memory, ${FOLDS} folds`,
    "Model file",
    "True predictors kept",
  ]);
  const megabytes = (bytes: number): string => `${Number((bytes / 1e6).toPrecision(3))} MB`;
  for (const [method, most] of [
    ["fasten", 2000],
    ["flame", 10_000],
  ] as const) {
    for (const count of [most / 4, most / 2, most]) {
      const [run, validated] = [0, FOLDS].map((folds) =>
        printed<Record<"seconds" | "dataBytes" | "peakBytes" | "fileBytes", number> & { kept: string }>(
          process.execPath,
          [inRepository("tooling/bench/dist/selection-run.js"), method, count, folds],
        ),
      );
      row(
        method,
        count,
        seconds(run.seconds),
        ...[run.dataBytes, run.peakBytes, validated.peakBytes, run.fileBytes].map(megabytes),
        run.kept,
      );
    }
  }
}

export async function functionalSparse(context: Context): Promise<void> {
  if (succeeds(context.python, "-c", "import sklearn")) besideScikitLearn(context);
  manyPredictors();
}
