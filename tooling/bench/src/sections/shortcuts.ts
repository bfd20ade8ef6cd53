import type { DataInput, Method } from "@foldwise/core";
import { pluginsIn } from "@foldwise/core/toolkit";
import * as pls from "@foldwise/pls";
import * as kernel from "@foldwise/pls-kernel";
import * as penalized from "@foldwise/pls-penalized";
import * as sparse from "@foldwise/pls-sparse";
import { crossValidate, kFold, toMethod } from "@foldwise/validate";
import { mixtures } from "../inputs.js";
import { type Context, difference, medianOf, seconds, startTable, type Timing, times } from "../measure.js";

const METHODS = [
  "pls",
  "simpls(components=20)",
  "penalized-pls(penalty=100)",
  "pls-criterion",
  "ridge",
  "pcr(components=20)",
  "spls(components=10,sparsity=0.7)",
  "em-pls(components=1)",
  "two-stage-spls(components=10,penalties=[1e-4])",
  "envelope-pls(components=3)",
  "e-spls(components=2,penalty=1e-4,maxIterations=200)",
  "me-spls(components=2,penalty=0.03,maxIterations=200)",
  "kernel-pls(sigma=4,components=20)",
  "direct-kernel-pls(sigma=4,components=20,landmarks=500)",
  "direct-kernel-ridge(sigma=4,penaltyRule=true,landmarks=500)",
];

async function timeRoute(
  method: Method,
  data: DataInput,
  route: string,
): Promise<Timing & { converged: boolean }> {
  const started = performance.now();
  const cv = await crossValidate(method, data, {
    folds: kFold({ folds: 50 }),
    route,
    threads: 1,
    keepPredictions: false,
  });
  const converged = cv.warnings.every(({ code }) => code !== "NOT_CONVERGED");
  return { seconds: (performance.now() - started) / 1000, rmsecv: cv.rmsecv, route: cv.route, converged };
}

export async function shortcuts({ runs }: Context): Promise<void> {
  const plugins = [pls, kernel, penalized, sparse].flatMap(pluginsIn);
  const [data] = mixtures(5000, 200);
  const row = startTable("Each method beside its own refit, 5000 × 200, 50 folds, one thread", [
    "Method",
    "Route",
    "Time",
    "Refit",
    "Ratio",
    "Difference",
  ]);
  for (const text of METHODS) {
    const method = toMethod({ preprocess: "none", method: text }, plugins);
    const time = (route: string): ReturnType<typeof timeRoute> =>
      medianOf(
        runs,
        () => timeRoute(method, data, route),
        (result) => result.seconds,
      );
    const [fast, plain] = [await time("auto"), await time("refit")];
    const gap = difference(fast, plain).toExponential(0) + (fast.converged ? "" : ", not converged");
    row(
      `\`${text}\``,
      fast.route ?? "",
      seconds(fast.seconds),
      seconds(plain.seconds),
      times(plain.seconds / fast.seconds),
      gap,
    );
  }
}
