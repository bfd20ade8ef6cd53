import type { Backend, DataInput, Method } from "@foldwise/core";
import { defaultBackend } from "@foldwise/linalg";
import { blasBackend } from "@foldwise/linalg-blas";
import { directKernelPls, directKernelRidge, kernelPls, plsCriterion } from "@foldwise/pls-kernel";
import { crossValidate, kFold } from "@foldwise/validate";
import { mixtures } from "../inputs.js";
import {
  agreement,
  backendNames,
  type Context,
  seconds,
  startTable,
  type Timing,
  times,
} from "../measure.js";

const [VARIABLES, COMPONENTS, SIGMA] = [200, 20, 4];

interface Share {
  readonly total: number;
  readonly inProducts: number;
}

/** The seconds that `action` takes, and those of them that it spends in the backend. */
async function share(backend: Backend, action: (backend: Backend) => unknown): Promise<Share> {
  let inProducts = 0;
  const timed =
    <Arguments extends unknown[]>(product: (...given: Arguments) => void) =>
    (...given: Arguments): void => {
      const started = performance.now();
      product(...given);
      inProducts += (performance.now() - started) / 1000;
    };
  const started = performance.now();
  await action({ ...backend, gemm: timed(backend.gemm), syrk: timed(backend.syrk) });
  return { total: (performance.now() - started) / 1000, inProducts };
}

async function medianOf<T>(
  runs: number,
  run: () => Promise<T>,
  secondsOf: (result: T) => number,
): Promise<T> {
  const results = [await run()];
  while (results.length < runs && secondsOf(results[0]) < 5) results.push(await run());
  return results.sort((a, b) => secondsOf(a) - secondsOf(b))[results.length >> 1];
}

async function shares(runs: number): Promise<void> {
  const [data] = mixtures(3000, VARIABLES);
  const given = kernelPls({ sigma: SIGMA, components: COMPONENTS });
  const tasks: [string, (backend: Backend) => unknown][] = [
    ["Fit, width given", (backend) => given.fit(data, { backend })],
    ["10 folds, width given", (backend) => crossValidate(given, data, { backend, threads: 1 })],
    ["Fit, width and count tuned", (backend) => kernelPls().fit(data, { backend })],
  ];
  const row = startTable(`Kernel PLS, 3000 × ${VARIABLES}, ${COMPONENTS} components, one thread`, [
    "Task",
    "Backend",
    "Time",
    "In GEMM and SYRK",
  ]);
  for (const backend of [defaultBackend(), ...(backendNames().includes("blas") ? [blasBackend()] : [])]) {
    for (const [name, task] of tasks) {
      const { total, inProducts } = await medianOf(
        runs,
        () => share(backend, task),
        (result) => result.total,
      );
      row(name, backend.name, seconds(total), `${Math.round((100 * inProducts) / total)}%`);
    }
  }
}

async function timeRoute(method: Method, data: DataInput, folds: number, route: string): Promise<Timing> {
  const started = performance.now();
  const cv = await crossValidate(method, data, { folds: kFold({ folds }), route, threads: 1 });
  return {
    seconds: (performance.now() - started) / 1000,
    rmsecv: cv.rmsecv.map((row) => [...row]),
    route: cv.route,
  };
}

async function routes(runs: number): Promise<void> {
  const fixed = { sigma: SIGMA, components: COMPONENTS };
  const cases: [string, number, Method][] = [
    ["pls-criterion", 5000, plsCriterion()],
    ["kernel-pls", 2000, kernelPls(fixed)],
    ["direct-kernel-pls, 500 landmarks", 5000, directKernelPls({ ...fixed, landmarks: 500 })],
    [
      "direct-kernel-ridge, 500 landmarks",
      5000,
      directKernelRidge({ sigma: SIGMA, lambdaRule: true, landmarks: 500 }),
    ],
  ];
  const row = startTable(`Kernel methods beside their refit, ${VARIABLES} variables, 50 folds, one thread`, [
    "Method",
    "Rows",
    "Route",
    "Time",
    "Refit",
    "Ratio",
    "Agreement",
  ]);
  for (const [name, rows, method] of cases) {
    const [data] = mixtures(rows, VARIABLES);
    const time = (route: string): Promise<Timing> =>
      medianOf(
        runs,
        () => timeRoute(method, data, 50, route),
        (result) => result.seconds,
      );
    const [fast, plain] = [await time("auto"), await time("refit")];
    row(
      name,
      rows,
      fast.route ?? "",
      seconds(fast.seconds),
      seconds(plain.seconds),
      times(plain.seconds / fast.seconds),
      agreement(fast, plain),
    );
  }
}

export async function kernelMethods({ runs }: Context): Promise<void> {
  await shares(runs);
  await routes(runs);
}
