// Bennett and Embrechts (2003), "An Optimization Perspective on Kernel Partial Least Squares Regression".
import { spawnSync } from "node:child_process";
import { createRandom, type Method } from "@foldwise/core";
import { pls } from "@foldwise/pls";
import { directKernelPls, directKernelRidge, kernelPls, kernelRidge } from "@foldwise/pls-kernel";
import { crossValidate, kFold } from "@foldwise/validate";
import type { Finding, Study } from "../study.js";

interface Table {
  readonly x: number[][];
  readonly y: number[];
}

const NAMES = ["PLS", "K-PLS", "DK-PLS", "LS-SVM", "LS-RSVM"];
const SPLITS = 100;

/** `script` leaves a numeric matrix in `d`, with the response last. Undefined without R or the package. */
function fromR(script: string): Table | undefined {
  const print = "write.table(d, row.names = FALSE, col.names = FALSE)";
  const { status, stdout } = spawnSync("Rscript", ["-e", `${script}; ${print}`], { encoding: "utf8" });
  if (status !== 0) return undefined;
  const rows = stdout
    .trim()
    .split("\n")
    .map((line) => line.split(" ").map(Number));
  return { x: rows.map((row) => row.slice(0, -1)), y: rows.map((row) => row[row.length - 1]) };
}

function methods(sigma: number, components: number): Method[] {
  const shared = { sigma, scale: "x" } as const;
  return [
    pls({ components: 5, scale: "x" }),
    kernelPls({ ...shared, components }),
    directKernelPls({ ...shared, components }),
    kernelRidge({ ...shared, penaltyRule: true }),
    directKernelRidge({ ...shared, penaltyRule: true }),
  ];
}

/** [measured, predicted] of every held-out row, over random splits that each hold out a tenth. */
function heldOutPairs(method: Method, { x, y }: Table): [number, number][] {
  const random = createRandom(1);
  return Array.from({ length: SPLITS }, () => {
    const training = Array.from(random.permutation(y.length));
    const test = training.splice(0, Math.floor(y.length / 10));
    const model = method.fit({ x: training.map((row) => x[row]), y: training.map((row) => y[row]) });
    const { data } = model.predict(test.map((row) => x[row]));
    return test.map((row, i): [number, number] => [y[row], data[i]]);
  }).flat();
}

const meanOf = (pairs: [number, number][], term: (measured: number, predicted: number) => number): number =>
  pairs.reduce((sum, [measured, predicted]) => sum + term(measured, predicted), 0) / pairs.length;

function unexplained(pairs: [number, number][]): number {
  const [a, b] = [meanOf(pairs, (y) => y), meanOf(pairs, (_, fit) => fit)];
  const covariance = meanOf(pairs, (y, fit) => (y - a) * (fit - b));
  return (
    1 - covariance ** 2 / (meanOf(pairs, (y) => (y - a) ** 2) * meanOf(pairs, (_, fit) => (fit - b) ** 2))
  );
}

function near(
  quantity: string,
  published: number,
  measured: number,
  allowed: number,
  digits: number,
): Finding {
  return {
    quantity,
    published: String(published),
    measured: measured.toFixed(digits),
    gate: { text: `±${allowed}`, met: Math.abs(measured - published) <= allowed },
  };
}

async function* boston(): AsyncIterable<Finding | string> {
  const table = fromR("d <- as.matrix(MASS::Boston)");
  if (!table) return yield "needs Rscript with the MASS package";
  const errors: number[] = [];
  for (const [k, method] of methods(5, 12).entries()) {
    const pairs = heldOutPairs(method, table);
    errors.push(Math.sqrt(meanOf(pairs, (y, fit) => (y - fit) ** 2)));
    yield near(`${NAMES[k]}: RMSE`, [4.92, 3.4, 3.9, 3.49, 3.88][k], errors[k], 0.4, 2);
    yield near(`${NAMES[k]}: 1 − r²`, [0.28, 0.13, 0.18, 0.14, 0.18][k], unexplained(pairs), 0.04, 3);
  }
  yield {
    quantity: "Order by RMSE",
    published: "K-PLS < DK-PLS < PLS",
    measured: [0, 1, 2]
      .sort((a, b) => errors[a] - errors[b])
      .map((k) => NAMES[k])
      .join(" < "),
    gate: { text: "the same", met: errors[1] < errors[2] && errors[2] < errors[0] },
  };
  // From an independent implementation, not from the paper.
  const reference = [4.902908, 3.261966, 3.890702, 3.399253, 3.742395];
  for (const [k, method] of methods(5, 12).entries()) {
    const { rmsecv } = await crossValidate(method, table, { folds: kFold({ split: "interleaved" }) });
    const finding = near(
      `${NAMES[k]}: RMSECV, 10 interleaved folds`,
      reference[k],
      rmsecv[rmsecv.length - 1][0],
      1e-5,
      6,
    );
    yield { ...finding, published: `${finding.published} (a separate prototype)` };
  }
}

function* ionosphere(): Iterable<Finding | string> {
  const table = fromR(
    'data(Ionosphere, package = "mlbench"); d <- cbind(sapply(Ionosphere[1:34], function(v) as.numeric(as.character(v))), ifelse(Ionosphere$Class == "good", 1, -1))',
  );
  if (!table) return yield "needs Rscript with the mlbench package";
  for (const [k, method] of methods(3.5, 5).entries()) {
    const wrong = meanOf(heldOutPairs(method, table), (y, fit) => Number(y * fit <= 0));
    yield near(`${NAMES[k]}: misclassified, %`, [12.7, 4.2, 5.5, 5.5, 4.3][k], 100 * wrong, 2, 1);
  }
}

export const studies: Study[] = [
  { name: "kernel-boston", title: "Bennett and Embrechts 2003, Boston housing", run: boston },
  { name: "kernel-ionosphere", title: "Bennett and Embrechts 2003, Ionosphere", run: ionosphere },
];
