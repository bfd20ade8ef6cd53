// Functional principal components of real curves, judged on values that the analysis never saw where that is possible.
import { createRandom, type Matrix, type Spectra } from "@foldwise/core";
import { toSpectra } from "@foldwise/core/toolkit";
import { fpca, jointFpca, quadratureWeights, smoothPSpline } from "@foldwise/functional";
import { readSpectra } from "@foldwise/io/node";
import { rowOf, toMatrix } from "@foldwise/linalg";
import { findData } from "../simulation/find-data.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";
import { integral, listed, minus, relativeIse } from "./face/errors.js";

type Curves = Spectra & { readonly axis: Float64Array };
type Findings = AsyncIterable<Finding | string>;

const read = async (path: string): Promise<Curves> =>
  toSpectra((await readSpectra(path, { allowGaps: true })).spectra, { gaps: true }) as Curves;
const percents = (shares: Float64Array): string =>
  listed(
    Array.from(shares.subarray(0, 3), (share) => 100 * share),
    1,
  );

/** The curves without the cells that `choose` names in each row, and the RMSE of any prediction of those cells. */
function hide(
  x: Matrix,
  choose: (row: Float64Array) => number[],
): { rest: Matrix; errorOf(predicted: (at: number) => number): number } {
  const cells = Array.from({ length: x.rows }, (_, i) => choose(rowOf(x, i)).map((j) => i * x.columns + j))
    .flat()
    .filter((at) => !Number.isNaN(x.data[at]));
  const rest = { ...x, data: x.data.slice() };
  for (const at of cells) rest.data[at] = Number.NaN;
  return {
    rest,
    errorOf: (predicted) => Math.sqrt(mean(cells.map((at) => (predicted(at) - x.data[at]) ** 2))),
  };
}

async function* tracts(context: StudyContext): Findings {
  const path = yield* findData(context, "dti_cca.csv");
  if (!path) return;
  const { x, axis } = await read(path);
  const result = fpca({ x, axis });
  yield {
    quantity: `Rounds to fill the ${x.data.filter(Number.isNaN).length} gaps of ${x.rows} curves`,
    published: "typically under 10",
    measured: String(result.iterations),
    gate: { text: "converged", met: result.converged },
  };
  const whole = Array.from({ length: x.rows }, (_, i) => rowOf(x, i)).filter(
    (row) => !row.some(Number.isNaN),
  );
  const plain = fpca({ x: whole, axis }, { method: "plain", components: 3 });
  yield {
    quantity: "Per cent of variance in components 1–3",
    published: "",
    measured: `${percents(result.shares)} (unsmoothed, complete curves: ${percents(plain.shares)})`,
    gate: {
      text: "within 1.5 points of those",
      met: plain.shares.every((share, k) => Math.abs(share - result.shares[k]) < 0.015),
    },
  };
  const random = createRandom(1);
  const { rest, errorOf } = hide(x, () => {
    const start = Math.floor(85 * random.uniform());
    return random.uniform() < 0.25 ? Array.from({ length: 9 }, (_, j) => start + j) : [];
  });
  const refit = fpca({ x: rest, axis });
  const [predicted, centre] = [refit.reconstruct().data, refit.mean.evaluate(axis)];
  const [error, byMean] = [errorOf((at) => predicted[at]), errorOf((at) => centre[at % x.columns])];
  yield {
    quantity: "RMSE in runs of 9 points hidden from a quarter of the curves",
    published: "",
    measured: `${error.toFixed(4)} (mean curve: ${byMean.toFixed(4)})`,
    gate: { text: "below the mean curve's", met: error < byMean },
  };
}

async function* gait(context: StudyContext): Findings {
  const paths = [yield* findData(context, "gait_hip.csv"), yield* findData(context, "gait_knee.csv")];
  if (!paths[0] || !paths[1]) return;
  const [hip, knee] = [await read(paths[0]), await read(paths[1])];
  const { axis } = hip;
  const weights = quadratureWeights(axis);
  const joint = jointFpca({ x: { hip, knee } }, { derivative: 1 });
  yield {
    quantity: "Per cent of variance in joint components 1–3 of the velocities",
    published: "",
    measured: percents(joint.shares),
  };
  for (const [p, { x }] of [hip, knee].entries()) {
    const { name, alone, reconstruct } = joint.curves[p];
    yield { quantity: `The same for the ${name} alone`, published: "", measured: percents(alone.shares) };
    const own = toMatrix(
      Array.from({ length: x.rows }, (_, i) =>
        smoothPSpline(axis, rowOf(x, i), { basisSize: 15 }).curve.evaluate(axis, { derivative: 1 }),
      ),
    );
    const error = relativeIse([reconstruct()], [own], weights);
    yield {
      quantity: `Relative ISE of the rebuilt ${name} velocities against each curve's own spline`,
      published: "",
      measured: error.toFixed(4),
      gate: { text: "below 0.05", met: error < 0.05 },
    };
  }
  // Walking a little early or late adds a multiple of the acceleration to the velocity.
  const parts = joint.curves.map(({ alone, eigenfunctions }) => [
    alone.mean.evaluate(axis, { derivative: 1 }),
    eigenfunctions[0].evaluate(axis),
  ]);
  const inner = (a: number, b: number): number =>
    parts.reduce((sum, own) => sum + integral(weights, own[a], own[b]), 0);
  yield {
    quantity: "Cosine of joint component 1 with a shift in time",
    published: "",
    measured: Math.abs(inner(0, 1) / Math.sqrt(inner(0, 0) * inner(1, 1))).toFixed(2),
  };
}

async function* counts(context: StudyContext): Findings {
  const path = yield* findData(context, "cd4_long.csv");
  if (!path) return;
  const { x, axis } = await read(path);
  yield {
    quantity: "Per cent of variance in components 1–3",
    published: "",
    measured: percents(fpca({ x, axis }).shares),
  };
  const random = createRandom(1);
  const { rest, errorOf } = hide(x, (row) => {
    const seen = Array.from(row.keys()).filter((j) => !Number.isNaN(row[j]));
    return seen.length >= 3 ? [seen[Math.floor(seen.length * random.uniform())]] : [];
  });
  const refit = fpca({ x: rest, axis });
  const [predicted, centre] = [refit.reconstruct().data, refit.mean.evaluate(axis)];
  const level = (at: number): number =>
    mean(minus(rowOf(rest, Math.floor(at / x.columns)), centre).filter((value) => !Number.isNaN(value)));
  const error = errorOf((at) => predicted[at]);
  const [byMean, byLevel] = [0, 1].map((share) =>
    errorOf((at) => centre[at % x.columns] + share * level(at)),
  );
  yield {
    quantity: "RMSE of one count hidden from each subject who has three or more",
    published: "",
    measured: `${error.toFixed(0)} (mean curve: ${byMean.toFixed(0)}; moved to the subject's level: ${byLevel.toFixed(0)})`,
    gate: { text: "below both", met: error < Math.min(byMean, byLevel) },
  };
}

export const studies: Study[] = [
  { name: "face-dti-real", title: "FACE: corpus callosum", run: tracts },
  { name: "face-gait-real", title: "Derivative FPCA: gait", run: gait },
  { name: "face-cd4-real", title: "PACE: CD4 counts", run: counts },
];
