// Krämer, Boulesteix and Tutz (2008), "Penalized Partial Least Squares with Applications to B-Spline Transformations
// and Functional Data": Table 1 and the simulation of section 5.
import { createRandom, type Matrix, type Method, type Model, type Random } from "@foldwise/core";
import { readDataSet } from "@foldwise/io/node";
import { toRows } from "@foldwise/linalg";
import { pls } from "@foldwise/pls";
import { additivePls, penalizedPls } from "@foldwise/pls-penalized";
import { crossValidate } from "@foldwise/validate";
import { findData } from "../simulation/find-data.js";
import { mean, meanAndDeviation, variance } from "../simulation/replicates.js";
import type { Finding, Study, StudyContext } from "../study.js";

interface Sample {
  readonly x: number[][];
  readonly y: number[];
}

const RUNS = 30;

function testError(model: Model, { x, y }: Sample): number {
  const { data } = model.predict(x);
  return mean(y.map((value, i) => (data[i] - value) ** 2));
}

/** The method and the count of least error in 10 folds, which are those that the penalized methods tune on. */
async function bestOf(methods: readonly Method[], training: Sample): Promise<Model> {
  let best = { method: methods[0], components: 0, error: Number.POSITIVE_INFINITY };
  for (const method of methods) {
    const { selected, relativeError } = await crossValidate(method, training, { select: "min", threads: 1 });
    if (relativeError[selected] < best.error)
      best = { method, components: selected, error: relativeError[selected] };
  }
  return best.method.fit(training).withComponents(best.components);
}

const BISCUIT = [
  { spectra: "raw", plain: [0.181, 0.073], penalized: [0.208, 0.126], leastRatio: undefined },
  { spectra: "first differences", plain: [0.349, 0.103], penalized: [0.161, 0.041], leastRatio: 1.5 },
  { spectra: "second differences", plain: [3.319, 0.803], penalized: [0.243, 0.077], leastRatio: 8 },
];
/** Samples 23 and 61, which the data's authors mark as outliers. */
const OUTLIERS = [22, 60];

function nearPublished(quantity: string, [published, deviation]: number[], errors: number[]): Finding {
  return {
    quantity,
    published: `${published} ± ${deviation}`,
    measured: meanAndDeviation(errors),
    gate: { text: "mean within 30%", met: Math.abs(mean(errors) / published - 1) <= 0.3 },
  };
}

async function* biscuit(context: StudyContext): AsyncIterable<Finding | string> {
  const path = yield* findData(context, "cookie.csv");
  if (!path) return;
  const { data } = await readDataSet(path, { y: "fat" });
  const kept = (matrix: Matrix): number[][] => toRows(matrix).filter((_, row) => !OUTLIERS.includes(row));
  const y = kept(data.y).flat();
  let x = kept(data.x);
  for (const { spectra, plain, penalized, leastRatio } of BISCUIT) {
    const random = createRandom(1);
    const [plainErrors, penalizedErrors]: number[][] = [[], []];
    for (let run = 0; run < RUNS; run++) {
      const order = Array.from(random.permutation(y.length));
      const [training, test] = [order.slice(0, 39), order.slice(39)].map((rows) => ({
        x: rows.map((row) => x[row]),
        y: rows.map((row) => y[row]),
      }));
      plainErrors.push(testError(await bestOf([pls()], training), test));
      penalizedErrors.push(testError(penalizedPls({ innerFolds: 10 }).fit(training), test));
    }
    yield nearPublished(`Test MSE of PLS, ${spectra}`, plain, plainErrors);
    yield nearPublished(`Test MSE of penalized PLS, ${spectra}`, penalized, penalizedErrors);
    const ratio = mean(plainErrors) / mean(penalizedErrors);
    yield {
      quantity: `PLS over penalized PLS, ${spectra}`,
      published: (plain[0] / penalized[0]).toFixed(2),
      measured: ratio.toFixed(2),
      gate: leastRatio ? { text: `above ${leastRatio}`, met: ratio > leastRatio } : undefined,
    };
    x = x.map((row) => row.slice(1).map((value, k) => value - row[k]));
  }
}

/** 50 training and 200 test rows of 20 inputs, of which five act, each as a·x + sin(6b·x). */
function additiveSamples(random: Random): [Sample, Sample] {
  const signed = (): number => 2 * random.uniform() - 1;
  const terms = Array.from({ length: 5 }, () => [signed(), signed()]);
  const x = Array.from({ length: 250 }, () => Array.from({ length: 20 }, signed));
  const signal = x.map((row) =>
    terms.reduce((sum, [a, b], j) => sum + a * row[j] + Math.sin(6 * b * row[j]), 0),
  );
  const noise = Math.sqrt(variance(signal)) / 16;
  const y = signal.map((value) => value + noise * random.normal());
  return [
    { x: x.slice(0, 50), y: y.slice(0, 50) },
    { x: x.slice(50), y: y.slice(50) },
  ];
}

async function* additive(): AsyncIterable<Finding> {
  const random = createRandom(1);
  const splinePls = (splines: number, degree: number): Method =>
    additivePls({ penalty: 0, basisSize: splines, degree });
  // The paper does not say which bases its unpenalized rival tried.
  const bases = [1, 2, 3].flatMap((degree) => [5, 10, 15, 25].map((splines) => splinePls(splines, degree)));
  const [penalized, unpenalized, tunedBasis, linear]: number[][] = [[], [], [], []];
  for (let run = 0; run < RUNS; run++) {
    const [training, test] = additiveSamples(random);
    penalized.push(testError(additivePls({ innerFolds: 10 }).fit(training), test));
    unpenalized.push(testError(await bestOf([splinePls(25, 3)], training), test));
    tunedBasis.push(testError(await bestOf(bases, training), test));
    linear.push(testError(await bestOf([pls()], training), test));
  }
  yield {
    quantity: "Test MSE of additive PLS",
    published: "1.900 ± 0.614",
    measured: meanAndDeviation(penalized),
    gate: {
      text: "mean below 1.9, and below 0.75 of that without a penalty",
      met: mean(penalized) < Math.min(1.9, 0.75 * mean(unpenalized)),
    },
  };
  yield {
    quantity: "The same without a penalty",
    published: "none",
    measured: meanAndDeviation(unpenalized),
  };
  yield {
    quantity: "Without a penalty, the basis tuned",
    published: "2.152 ± 0.722",
    measured: meanAndDeviation(tunedBasis),
  };
  yield { quantity: "Linear PLS", published: "none", measured: meanAndDeviation(linear) };
}

export const studies: Study[] = [
  { name: "penalized-biscuit", title: "Penalized PLS: biscuit dough", run: biscuit },
  { name: "penalized-additive", title: "Penalized PLS: additive simulation", run: additive },
];
