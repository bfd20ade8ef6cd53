// Default fits on real spectra, scored on the usual test sets. Neither paper uses these data.
import { fileURLToPath } from "node:url";
import type { DataSet, Model } from "@foldwise/core";
import { toDataSet } from "@foldwise/core";
import { subset } from "@foldwise/core/toolkit";
import {
  funPls,
  robustFpls,
  robustSparseFpls,
  spaFunPls,
  sparseFpls,
  splineFpls,
} from "@foldwise/functional-pls";
import { readDataSet } from "@foldwise/io/node";
import { range } from "@foldwise/linalg/toolkit";
import { findData } from "../simulation/find-data.js";
import { mean } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";

const METHODS = [splineFpls, sparseFpls, robustFpls, robustSparseFpls, funPls, spaFunPls];

function testError(model: Model, test: DataSet): number {
  return Math.sqrt(mean(model.predict(test).data.map((value, i) => (value - test.y.data[i]) ** 2)));
}

function* compare(data: DataSet, trainingRows: number): Generator<Finding, Map<string, number>> {
  const [training, test] = [range(0, trainingRows), range(trainingRows, data.x.rows)].map((rows) =>
    subset(data, rows),
  );
  const errors = new Map<string, number>();
  for (const plugin of METHODS) {
    const model = plugin().fit(training);
    const { name } = plugin.info;
    const error = testError(model, test);
    const sizes = `${model.components} components, ${model.fitted.details().basisSize} B-splines`;
    errors.set(name, error);
    yield { quantity: `${name}: test RMSE`, published: "none", measured: `${error.toFixed(3)} (${sizes})` };
  }
  return errors;
}

async function* tecator(): AsyncIterable<Finding> {
  const path = fileURLToPath(new URL("../../../../apps/examples/data/tecator.csv", import.meta.url));
  yield* compare(toDataSet((await readDataSet(path, { y: "fat" })).data), 172);
}

async function* cookie(context: StudyContext): AsyncIterable<Finding | string> {
  const path = yield* findData(context, "cookie.csv");
  if (!path) return;
  const data = toDataSet((await readDataSet(path, { y: "water" })).data);
  const errors = yield* compare(data, 40);
  const ratio = Number(errors.get("robust-fpls")) / Number(errors.get("spline-fpls"));
  const [training, test] = [range(0, 40), range(40, data.x.rows)].map((rows) => subset(data, rows));
  const [robust, plain] = [robustFpls, splineFpls].map((plugin) =>
    mean(Array.from(range(1, 13), (seed) => testError(plugin({ seed }).fit(training), test))),
  );
  yield {
    quantity: "Test RMSE of robust-fpls over spline-fpls",
    published: "none",
    measured: `${ratio.toFixed(2)} (over 12 seeds of the inner folds: ${(robust / plain).toFixed(2)})`,
    gate: {
      text: "below 1",
      met: ratio < 1,
      limit: { page: "docs/sparse-functional-pls.md", explainsMiss: robust < plain },
    },
  };
  const { weights } = robustFpls().fit(data).fitted.caseWeights();
  for (const sample of [23, 61]) {
    yield {
      quantity: `robust-fpls on all 72 samples: weight of sample ${sample}`,
      published: "listed as an outlier",
      measured: weights[sample - 1].toFixed(2),
      gate: sample === 23 ? { text: "0", met: weights[sample - 1] === 0 } : undefined,
    };
  }
}

export const studies: Study[] = [
  {
    name: "spline-fpls-tecator-real",
    title: "Spline functional PLS: Tecator fat, 172 + 43 samples",
    run: tecator,
  },
  {
    name: "spline-fpls-cookie-real",
    title: "Spline functional PLS: cookie water, 40 + 32 samples",
    run: cookie,
  },
];
